from typing import Annotated

from typer import Option

from junctura.cli import options as opt
from junctura.cli.calculators import Figure, OptionalLayout, figure


def workload(
    file: OptionalLayout = None,
    base: Annotated[Figure, figure("N", "Train movements a day, over all posts.")] = None,
    directions: Annotated[
        int | None, Option(metavar="N", help="Neighbouring posts: 2 unless told or counted.")
    ] = None,
    posts: Annotated[
        int | None, Option(metavar="N", help="Posts controlled: 1 unless told or counted.")
    ] = None,
    c1: Annotated[
        Figure, figure("C", "Added for each direction over two: 0.4 unless told.")
    ] = None,
    c2: Annotated[Figure, figure("C", "Added for each post over one: 0.05 unless told.")] = None,
    c3: Annotated[Figure, figure("C", "A further correction: 0 unless told.")] = None,
    c4: Annotated[Figure, figure("C", "Another: 0 unless told.")] = None,
    crossing: Annotated[
        list[str] | None,
        figure("classic|semi:TRACKS", "A staffed level crossing; repeat it for each."),
    ] = None,
    variant: opt.Variant = None,
    working_day: Annotated[
        Figure, figure("TIME", "How long the layout's traffic runs each day, such as '18 h'.")
    ] = None,
    station_length: Annotated[
        Figure, figure("M", "Junctions nearer than this are one post: 1500 unless told.")
    ] = None,
    lowering_time: Annotated[Figure, figure("S", "To warn and to lower: 20 unless told.")] = None,
    raising_time: Annotated[Figure, figure("S", "To raise the barriers: 10 unless told.")] = None,
    reaction_time: Annotated[
        Figure, figure("S", "Until staff open a classic crossing: 20 unless told.")
    ] = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show a dispatcher's workload, and how long level crossings are shut."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import workload as view
    from junctura.studies.workload.study import assess_workload

    result = assess_workload(
        open_layout(file, output) if file else None,
        base=base,
        directions=directions,
        posts=posts,
        c1=c1,
        c2=c2,
        c3=c3,
        c4=c4,
        crossing=crossing or (),
        variant=variant,
        working_day=working_day,
        station_length=station_length,
        lowering_time=lowering_time,
        raising_time=raising_time,
        reaction_time=reaction_time,
    )
    show(result, view, format, output, plot)

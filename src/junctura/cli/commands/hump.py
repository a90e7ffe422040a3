from typing import Annotated

from typer import Option

from junctura.cli import options as opt
from junctura.cli.calculators import Figure, OptionalLayout, figure


def hump(
    file: OptionalLayout = None,
    distance: Annotated[Figure, figure("M", "From the retarder to the target.")] = None,
    resistance: Annotated[Figure, figure("PERMILLE", "The wagon's rolling resistance.")] = None,
    fall: Annotated[Figure, figure("PERMILLE", "The track's fall; negative if it rises.")] = None,
    fill: Annotated[
        list[str] | None, figure("SHARE", "How full the layout's tracks are; repeat it for each.")
    ] = None,
    arrival_speed: Annotated[Figure, figure("KM/H", "The speed aimed for: 0 unless told.")] = None,
    impact_speed: Annotated[
        Figure, figure("KM/H", "The most that buffers bear: '1.4 m/s' unless told.")
    ] = None,
    speed_error: Annotated[
        Figure, figure("KM/H", "The retarder's accuracy: '0.5 m/s' unless told.")
    ] = None,
    resistance_error: Annotated[
        Figure, figure("PERMILLE", "How well the resistance is known: 0.1 unless told.")
    ] = None,
    distance_error: Annotated[
        Figure, figure("M", "How well the free length is known: 0 unless told.")
    ] = None,
    variant: opt.TrackVariant = None,
    wagons: Annotated[
        int | None, Option(metavar="N", help="Wagons in the Monte Carlo: 100,000 unless told.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same wagons.")] = 0,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show how hard wagons hit when a retarder shoots them at a target."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import hump as view
    from junctura.studies.hump.study import assess_hump

    result = assess_hump(
        open_layout(file, output) if file else None,
        distance=distance,
        resistance=resistance,
        fall=fall,
        arrival_speed=arrival_speed,
        impact_speed=impact_speed,
        speed_error=speed_error,
        resistance_error=resistance_error,
        distance_error=distance_error,
        variant=variant,
        seed=seed,
        **opt.given(fill=fill, wagons=wagons),
    )
    show(result, view, format, output, plot)

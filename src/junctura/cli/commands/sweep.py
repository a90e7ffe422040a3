from typing import Annotated, Any

from typer import Option

from junctura.cli import options as opt


def _values(text: str) -> Any:
    return Option(metavar="VALUES", help=text)


def sweep(
    file: opt.LayoutFile,
    speed: Annotated[str | None, _values("Top speeds in km/h, as 5,10,15 or as 5:25:5.")] = None,
    demand: Annotated[str | None, _values("Factors on every flow, or tonnes: '8000 t/d'.")] = None,
    payload: Annotated[str | None, _values("Tonnes in each loaded train.")] = None,
    train_length: Annotated[str | None, _values("Every train's length in m.")] = None,
    variant: Annotated[
        list[str] | None, Option(metavar="NAME", help="Sweep only these; repeat it for each.")
    ] = None,
    limit: opt.Limit = None,
    simulate: Annotated[bool, Option("--simulate", help="Simulate each point too.")] = False,
    fleet: Annotated[str | None, _values("Simulate with so many trains in all, as 2:12:2.")] = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Simulate each point N times, with other seeds.")
    ] = None,
    arrivals: Annotated[
        str | None, Option(metavar="KIND", help="poisson (unless told), even, saturated or fleet.")
    ] = None,
    periods: Annotated[
        str | None, Option(metavar="N", help="The periods of each simulation: 20 unless told.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first seed: 0 unless told.")] = None,
    jobs: opt.Jobs = 1,
    scheduler: opt.Scheduler = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Tabulate utilisation and capacity over speed, demand, payload, train length and fleet."""
    from junctura.cli.console import open_layout, show
    from junctura.cli.progress import progress_bar
    from junctura.report.views import sweep as view
    from junctura.studies.sweep import study

    layout = open_layout(file, output)
    options = opt.given(
        speed=speed, demand=demand, payload=payload, train_length=train_length, variants=variant,
        limit=limit, simulate=simulate, fleet=fleet, replications=replications, arrivals=arrivals,
        periods=periods, seed=seed, jobs=jobs, scheduler=scheduler,
    )  # fmt: skip
    with progress_bar("sweeping") as progress:
        result = study.sweep(layout, progress=progress, **options)
    show(result, view, format, output, plot)

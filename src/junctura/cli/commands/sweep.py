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
    jobs: Annotated[int, Option(metavar="N", help="Share the work among N processes.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
    ] = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """Tabulate utilisation and capacity over speed, demand, payload and train length."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import sweep as view
    from junctura.studies import sweep as study

    result = study.sweep(
        open_layout(file, output),
        speed=speed,
        demand=demand,
        payload=payload,
        train_length=train_length,
        jobs=jobs,
        scheduler=scheduler,
        **opt.given(variants=variant, limit=limit),
    )
    show(result, view, format, output)

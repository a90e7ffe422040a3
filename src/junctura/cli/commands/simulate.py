from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


class Arrivals(StrEnum):
    poisson = "poisson"
    even = "even"
    saturated = "saturated"
    fleet = "fleet"
    timetable = "timetable"


def simulate(
    file: opt.LayoutFile,
    variant: opt.Variant = None,
    speed: opt.Speed = None,
    arrivals: Annotated[
        Arrivals | None,
        Option(case_sensitive=False, help="Unless told: fleet if the file has one, else poisson."),
    ] = None,
    periods: Annotated[
        str | None, Option(metavar="N", help="How many periods are measured: 20 unless told.")
    ] = None,
    warm_up: Annotated[
        str | None, Option(metavar="S", help="The time before that: at least a period unless told.")
    ] = None,
    seed: Annotated[int, Option(min=0, metavar="N", help="The same seed gives the same run.")] = 0,
    fleet: Annotated[
        int | None, Option(min=0, metavar="N", help="How many trains the fleets have together.")
    ] = None,
    timetable: opt.Timetable = None,
    date: opt.Date = None,
    punctual: Annotated[
        str | None, Option(metavar="S", help="The most delay that is punctual: 300 s by default.")
    ] = None,
    log: Annotated[
        Path | None, Option(metavar="FILE", help="Write every event to this CSV file.")
    ] = None,
    replications: Annotated[
        int | None, Option(metavar="N", help="Pool N runs, with seeds from --seed upwards.")
    ] = None,
    jobs: opt.Jobs = 1,
    scheduler: opt.Scheduler = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Run trains through the whole layout: what gets through, and how long it waits."""
    from msgspec import structs

    from junctura.cli import reading
    from junctura.cli.console import draw, open_layout, protect, show, write
    from junctura.cli.progress import progress_bar
    from junctura.report.data import csv_chunks
    from junctura.report.views import simulate as view
    from junctura.simulation import simulate as study

    layout = open_layout(file, output, log)
    for target in (output, log):
        protect(filter(None, [timetable]), target)
    # Pooled runs have no one time-distance graph, and their waits are drawn instead.
    graph = bool(plot) and (replications or 1, jobs, scheduler) == (1, 1, None)
    options = opt.given(
        variant=variant, speed=speed, arrivals=arrivals, periods=periods, warm_up=warm_up,
        fleet=fleet, timetable=timetable, encoding=reading.chosen().get("encoding"),
        date=date, punctual=punctual, replications=replications, jobs=jobs, scheduler=scheduler,
    )  # fmt: skip
    with progress_bar("simulating") as progress:
        result = study.simulate(
            layout, seed=seed, log=bool(log), graph=graph, progress=progress, **options
        )
    if log:
        write(csv_chunks(view.log_sheet(result)), log)
    show(structs.replace(result, events=None, time_distance=None), view, format, output)
    draw(result, plot)

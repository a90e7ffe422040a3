from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


class SafetyFormat(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"
    geojson = "geojson"
    dxf = "dxf"


class PlacementChoice(StrEnum):
    fewest = "fewest"
    paper = "paper"
    stated = "stated"


def safety(
    file: opt.LayoutFile,
    flow: Annotated[
        str | None, Option(metavar="NAME", help="Plan this flow alone, not the whole level.")
    ] = None,
    interval: Annotated[
        str | None, Option(metavar="S", help="Between trains on the busiest track.")
    ] = None,
    throughput: Annotated[
        str | None, Option(metavar="T/H", help="Run as many trains as carry this.")
    ] = None,
    mismatch: Annotated[
        str | None,
        Option(metavar="M/S", help="Take steady speeds, the follower faster by this much."),
    ] = None,
    braking_distance: Annotated[
        str | None, Option(metavar="M", help="The length of a section: computed unless told.")
    ] = None,
    placement: Annotated[
        PlacementChoice,
        Option(
            case_sensitive=False,
            help="As few as will do, by Kordakov's rule, or those that the layout states.",
        ),
    ] = PlacementChoice.fewest,
    blocking: Annotated[
        int | None,
        Option(
            min=1,
            max=2,
            metavar="1|2",
            help="1 is dead until requested, 2 live until refused: "
            "by default 1, or the cheaper at your own prices.",
        ),
    ] = None,
    write: Annotated[
        Path | None, opt.write_option("Write the layout with its sections to this file.")
    ] = None,
    variant: opt.TrackVariant = None,
    format: Annotated[
        SafetyFormat | None,
        Option(
            case_sensitive=False, help="A table, unless the name after -o ends in one of these."
        ),
    ] = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Place safety sections and sensors along the hauls, and replay their sequencing."""
    from junctura.cli import console
    from junctura.cli.progress import waiting
    from junctura.report.views import safety as view
    from junctura.safety.plan import plan_safety

    options = opt.given(
        flow=flow,
        interval=interval,
        throughput=throughput,
        mismatch=mismatch,
        braking_distance=braking_distance,
        placement=placement.value,
        blocking=blocking,
        variant=variant,
    )
    layout = console.open_layout(file, output, write)
    with waiting("placing sections"):
        plan = plan_safety(layout, **options)
    layout = layout.as_in(variant) if variant else layout
    suffix = output.suffix.lower().lstrip(".") if output else ""
    format = format or SafetyFormat.__members__.get(suffix, SafetyFormat.table)
    if format in (SafetyFormat.geojson, SafetyFormat.dxf):
        from junctura.report.safety_export import dxf_of, geojson_of

        export = dxf_of if format is SafetyFormat.dxf else geojson_of
        console.write([export(layout, plan)], output)
        console.tell_assumed(plan)
    else:
        console.show(plan, view, opt.ResultFormat(format), output)
    if format not in (SafetyFormat.table, SafetyFormat.json):
        # A list of places does not tell whether the plan works.
        for sentence in view.verdict(plan):
            console.say(sentence)
    if write and plan.feasible:
        console.propose(plan.layout, write, f"safety {write} --placement stated")
    elif write:
        console.say(f"{write} is not written, as the plan is not feasible")
    console.draw(plan, plot)

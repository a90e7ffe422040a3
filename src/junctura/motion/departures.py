"""A timetable, read against the flows of a scenario."""

import os

from junctura.common.errors import Assumption, input_error
from junctura.formats.timetable import Departure, read_timetable
from junctura.motion.scenario import Scenario


def timetable_of(
    scenario: Scenario, timetable: str | os.PathLike[str], encoding: str | None
) -> tuple[list[Departure], list[Assumption]]:
    """Read a timetable of the scenario's flows."""
    if scenario.flows.assumed:
        message = "the layout has no flows for a timetable to name"
        fix = "add them, such as `traffic: {flows: {a: {from: west, to: east, trains: 4}}}`"
        raise input_error("no-traffic", message, fix, file=scenario.layout.document.file)
    return read_timetable(timetable, scenario.layout.description.traffic.flows, encoding)

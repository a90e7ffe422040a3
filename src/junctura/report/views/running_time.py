"""The running time of each flow, or the stops of one."""

from junctura.common.errors import listing
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.words import counted, duration, figure
from junctura.studies.running_time.profile import ProfilePoint
from junctura.studies.running_time.study import Journey, RunningTimes

MAX_ROWS = 60
KEY_ASSUMPTIONS = ("lone-train", "speed", "hand-thrown", "running", "forces")

_COLUMNS = {
    "flow": Column("flow"),
    "distance_m": Column("distance m", 0),
    "running_time_s": Column("time s", 1),
    "standing_s": Column("standing s", 0),
    "top_speed_km_h": Column("top km/h", 1),
    "energy_kwh": Column("energy kWh", 1),
}


def page(result: RunningTimes) -> Page:
    title = f"{result.name}: running time, variant {result.variant}"
    if journey := result.journey:
        return Page(title, [_stops(journey)], [in_words(journey)], KEY_ASSUMPTIONS)
    if not result.flows:
        return Page(title, [], ["No train can run on this layout."])
    longest = max(result.flows, key=lambda each: each.running_time_s)
    answer = (
        f"Of {counted(len(result.flows), 'flow')}, flow {longest.flow} takes longest: "
        f"{duration(longest.running_time_s)}. --flow shows the stops and tracks of one."
    )
    table = Table("", list(_COLUMNS.values()), records_table(result.flows, list(_COLUMNS)).rows)
    return Page(title, [first_rows(table, MAX_ROWS, "flows")], [answer], KEY_ASSUMPTIONS)


def sheet(result: RunningTimes) -> Table:
    """Return the profile of the one flow, or else a row for each flow."""
    if result.journey:
        return records_table(result.profile, ProfilePoint.__struct_fields__)
    return records_table(result.flows, [*_COLUMNS, "tracks"])


def in_words(journey: Journey) -> str:
    standing = f", of which it stands {duration(journey.standing_s)}" * bool(journey.standing_s)
    energy = ""
    if journey.energy_kwh is not None:
        energy = f", and needs {figure(journey.energy_kwh)} kWh at the wheel"
    return (
        f"A train of flow {journey.flow} takes {duration(journey.running_time_s)} for "
        f"{journey.distance_m:,.0f} m{standing}. It reaches {figure(journey.top_speed_km_h)} "
        f"km/h{energy}."
    )


def _stops(journey: Journey) -> Table:
    columns = [Column("place"), Column("why"), Column("at m", 0)]
    columns += [Column("arrives s", 1), Column("stands s", 0)]
    rows = [
        (journey.tracks[0], "start", 0.0, 0.0, None),
        *((s.place, s.reason, s.at_m, s.arrival_s, s.dwell_s) for s in journey.stops),
        (journey.tracks[-1], "end", journey.distance_m, journey.running_time_s, None),
    ]
    table = Table("", columns, rows, f"It runs over {listing(journey.tracks)}.")
    return first_rows(table, MAX_ROWS, "stops")

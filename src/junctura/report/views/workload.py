"""Each district's workload, and classic crossings beside those that open by themselves."""

from junctura.common.errors import listing
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.report.words import counted
from junctura.studies.workload.formula import TABLE_COVERS
from junctura.studies.workload.loads import DistrictLoad
from junctura.studies.workload.study import Workload

MAX_CROSSINGS = 40


def page(result: Workload) -> Page:
    title = f"{result.name}: dispatcher workload" if result.name else "Dispatcher workload"
    busiest = result.districts[0]
    body: list[Table | str] = [_districts(result)]
    body += [
        f"Posts of district {each.id}: {listing(each.post_ids)}. Directions: "
        f"{listing(each.direction_ids) or 'none found, as no line leads to a boundary'}."
        for each in result.districts
        if each.id is not None
    ]
    if any(crossing.classic for crossing in result.crossings):
        body.append(_closures(result))
    advantage = (
        f"A crossing that opens by itself saves work only with fewer than "
        f"{counted(result.advantage_ends_tracks, 'track')}."
    )
    return Page(title, [*body, _by_tracks(result)], [f"{_verdict(busiest)} {advantage}"])


def sheet(result: Workload) -> Table:
    keys = dict.fromkeys(("id", "workload", *DistrictLoad.__struct_fields__))
    return records_table(result.districts, list(keys))


def _districts(result: Workload) -> Table:
    columns = [
        Column("district"),
        Column("movements", 0),
        Column("directions", 0),
        Column("posts", 0),
        Column("sum of C5", 2),
        Column("workload", 1),
        Column("all classic", 1),
        Column("all semi", 1),
    ]
    rows = (
        (d.id, d.base, d.directions, d.posts, d.c5, d.workload, d.classic_workload, d.semi_workload)
        for d in result.districts
    )
    note = "Workloads are in train movements a day. A semi crossing opens by itself."
    if any(district.semi_workload is None for district in result.districts):
        note += f" 'All semi' needs each crossing's tracks, and {TABLE_COVERS}."
    return Table("", columns, rows, note)


def _closures(result: Workload) -> Table:
    columns = [
        Column("crossing"),
        Column("district"),
        Column("kind"),
        Column("tracks", 0),
        Column("trains", 1),
        Column("shut: classic", 1),
        Column("semi", 1),
        Column("actions: classic", 1),
        Column("semi", 1),
    ]
    rows = (
        (
            each.id,
            each.district,
            each.kind,
            each.tracks,
            each.trains_per_h,
            each.classic.shut_min_per_h,
            each.semi.shut_min_per_h,
            each.classic.actions_per_h,
            each.semi.actions_per_h,
        )
        for each in result.crossings
        if each.classic and each.semi
    )
    title = "In an hour: trains, minutes shut to the road and actions, for either kind"
    return first_rows(Table(title, columns, rows), MAX_CROSSINGS, "crossings")


def _by_tracks(result: Workload) -> Table:
    columns = [
        Column("tracks", 0),
        Column("actions classic", 0),
        Column("actions semi", 0),
        Column("workload classic", 1),
        Column("workload semi", 1),
    ]
    rows = (
        (row.tracks, row.classic_actions, row.semi_actions, row.classic_workload, row.semi_workload)
        for row in result.by_tracks
    )
    name = result.districts[0].id
    title = f"If {f'district {name}' if name else 'the district'} had just one crossing"
    return Table(title, columns, rows, "Actions are for one closure, with a train on every track.")


def _verdict(busiest: DistrictLoad) -> str:
    whose = f"The highest workload, in district {busiest.id}," if busiest.id else "The workload"
    return (
        f"{whose} is {busiest.workload:,.6g} train movements a day: {busiest.base:,.6g} "
        f"times a factor of {busiest.factor(busiest.c5):.4g}."
    )

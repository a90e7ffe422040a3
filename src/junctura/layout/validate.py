"""Checks of a layout's cross-references: names must exist, and offsets must lie on their track."""

from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from functools import partial
from itertools import pairwise

from junctura.common.errors import MAX_CANDIDATES, listing, suggestion
from junctura.common.units import HOUR_S
from junctura.common.working_day import DAY_S, SHORTEST_DAY_S, working_day_s
from junctura.layout.document import Keys
from junctura.layout.faults import Faults
from junctura.layout.names import stations_called
from junctura.layout.parse import subject
from junctura.layout.ports import JoinedTrack
from junctura.layout.schema.fields import OnTrack
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.shapes import element_shape, is_part, keys_of
from junctura.layout.schema.track import Station, StoppingPoint
from junctura.layout.schema.traffic import DEFAULT_PERIOD_S, Flow, split_place
from junctura.layout.schema.trains import BUILT_IN_LOCOMOTIVES, Train

OFFSET_SLACK_M = 0.01
"""An offset may pass the end of its track by this much, as a rounded drawn length does."""

SHORT_PERIOD_S = 24
"""A period up to this long was more likely meant in hours."""

GRAPH_PARTS = ("nodes", "signals", "detectors")
"""These become the nodes of one graph, so they share one set of ids."""

_NAMED_PARTS = (
    *((part,) for part in (*GRAPH_PARTS, "tracks", "stations", "trains", "locomotives")),
    ("traffic", "flows"),
)
"""The parts that others refer to. A reference to a faulty element is not reported again."""


def check_references(
    description: Description, tracks: Mapping[str, JoinedTrack], faults: Faults
) -> None:
    if not description.tracks and not faults.reported("tracks"):
        faults.error("no-tracks", ("tracks",), "the layout has no tracks", "add at least one")
    _check_shared_ids(description, faults)
    for part, elements in _parts_on_tracks(description):
        for name, element in elements.items():
            _check_on_track((part, name), element, description, tracks, faults)
    for name, station in description.stations.items():
        for platform, stop in station.stops.items():
            keys = ("stations", name, "stops", platform)
            _check_on_track(keys, stop, description, tracks, faults)
    for name, track in tracks.items():
        stated = description.tracks[name]
        for key, profile in (
            ("speed", stated.speed_m_s),
            ("speed_backward", stated.speed_backward_m_s),
            ("gradient", stated.gradient),
        ):
            if profile and profile[-1][0] > track.length_m + OFFSET_SLACK_M:
                _report_offset(("tracks", name, key), profile[-1][0], name, track, faults)
    _check_flows(description, tracks, faults)
    _check_period(description, faults)
    _check_fleets(description, faults)
    _check_locomotives(description, faults)


def _check_on_track(
    keys: Keys,
    element: OnTrack | StoppingPoint,
    description: Description,
    tracks: Mapping[str, JoinedTrack],
    faults: Faults,
) -> None:
    if not (track := tracks.get(element.track)):
        _check_name((*keys, "track"), element.track, description.tracks, faults)
    elif element.offset_m > track.length_m + OFFSET_SLACK_M:
        _report_offset((*keys, "offset"), element.offset_m, element.track, track, faults)


def _parts_on_tracks(description: Description) -> Iterator[tuple[str, Mapping[str, OnTrack]]]:
    for part, key in keys_of(Description).items():
        shape = element_shape(key.shape)
        if shape and is_part(shape) and issubclass(shape, OnTrack):
            yield part, getattr(description, key.attribute)


def _check_shared_ids(description: Description, faults: Faults) -> None:
    first_in: dict[str, str] = {}
    for part in GRAPH_PARTS:
        for name in getattr(description, part):
            if first_in.setdefault(name, part) != part:
                message = f"{subject((part, name))} has the id of one of the {first_in[name]}"
                fix = f"rename one: {listing(GRAPH_PARTS)} share one set of ids"
                faults.error("duplicate-id", (part, name), message, fix)


def _report_offset(keys: Keys, at_m: float, name: str, track: JoinedTrack, faults: Faults) -> None:
    message = f"{subject(keys)} at {at_m:g} m is off track {name}, {track.length_m:g} m long"
    fix = "offsets count from the track's `from` end; give one within its length"
    faults.error("offset-off-track", keys, message, fix)


def _check_name(keys: Keys, name: str, known: Collection[str], faults: Faults) -> None:
    if name not in known and not any(faults.reported(*part, name) for part in _NAMED_PARTS):
        message = f"{subject(keys)} names {name}, which is not in the layout"
        fix = suggestion(name, known)
        if faults.document.locate(keys)[0].partition("[")[0] != faults.document.file:
            fix = f"if a file above removes {name}, remove {keys[-2]} there too; else {fix}"
        faults.error("unknown-name", keys, message, fix)


def _check_flows(
    description: Description, tracks: Mapping[str, JoinedTrack], faults: Faults
) -> None:
    if not description.traffic.flows:
        return
    places = {**description.nodes, **description.signals, **description.tracks}
    check_place = partial(_check_place, description, tracks, faults)
    for name, flow in description.traffic.flows.items():
        keys = ("traffic", "flows", name)
        for key, place in (("from", flow.origin), ("to", flow.destination)):
            check_place((*keys, key), place, places)
            node = description.nodes.get(place)
            if node and places[place] is node and NODE_KINDS[node.kind].role != "end":
                message = f"flow {name}: {key} names {place}, which is a {node.kind}"
                fix = "a flow runs between boundaries, buffers, signals, tracks or stations"
                faults.error("bad-flow-end", (*keys, key), message, fix)
        for place in flow.via:
            check_place((*keys, "via"), place, places)
        for key, named in (("stops", flow.stops), ("any_of", flow.any_of)):
            for place in named:
                check_place((*keys, key), place, description.tracks)
        _check_train(keys, flow, description, faults)


def _check_place(
    description: Description,
    tracks: Mapping[str, JoinedTrack],
    faults: Faults,
    keys: Keys,
    place: str,
    known: Collection[str],
) -> None:
    track, offset_m = (place, None) if place in known else split_place(place, tracks)
    if description.stations and offset_m is None and place not in known and keys[-1] != "any_of":
        _check_station(keys, place, description.stations, known, faults)
        return
    _check_name(keys, track, known if offset_m is None else description.tracks, faults)
    if offset_m and track in tracks and offset_m > tracks[track].length_m + OFFSET_SLACK_M:
        _report_offset(keys, offset_m, track, tracks[track], faults)


def _check_station(
    keys: Keys, place: str, stations: Mapping[str, Station], others: Collection[str], faults: Faults
) -> None:
    """Check a place that is none of the `others`, and so has to be a station."""
    if not (meant := {key: stations[key] for key in stations_called(stations, place)}):
        names = [*stations, *(station.name for station in stations.values() if station.name)]
        close = [name for name in names if place.casefold() in name.casefold()]
        close = close or get_close_matches(place, names, n=1)
        _check_name(keys, place, close or [*names, *others][:MAX_CANDIDATES], faults)
    elif len(meant) > 1:
        message = f"{subject(keys)} names {place}, which could be any of {len(meant)} stations"
        faults.error("ambiguous-station", keys, message, f"use {listing(list(meant), 'or')}")
    elif not any(each.stops or faults.reported("stations", k) for k, each in meant.items()):
        message = f"{subject(keys)} names station {place}, which has no stopping point"
        fix = "give the station `stops`, each with a `track` and an `offset`"
        faults.error("missing-key", keys, message, fix)


def _check_train(keys: Keys, flow: Flow, description: Description, faults: Faults) -> None:
    if flow.train is not None:
        _check_name((*keys, "train"), flow.train, description.trains, faults)
    elif len(description.trains) > 1:
        fix = f"add `train:` with {listing(list(description.trains), 'or')}"
        faults.error("missing-key", keys, f"{subject(keys)} does not say which train runs", fix)


def _check_period(description: Description, faults: Faults) -> None:
    if (period_s := description.traffic.period_s) and period_s <= SHORT_PERIOD_S:
        message = f"the period is only {period_s:g} s, as a bare time is in seconds"
        fix = f"if hours are meant, write `period: {period_s:g} h`"
        faults.add("warning", "short-period", ("traffic", "period"), message, fix)
    if shifts := description.traffic.shifts:
        day_s = working_day_s(period_s or DEFAULT_PERIOD_S, shifts)
        message = f"{shifts:g} shifts of one period each make a day of {day_s / HOUR_S:g} h"
        fix = "make `period` and the flows' `trains` those of one shift, or leave out `shifts`"
        if day_s > DAY_S:
            faults.error("bad-shifts", ("traffic", "shifts"), message, fix)
        elif day_s < SHORTEST_DAY_S:
            faults.add("warning", "bad-shifts", ("traffic", "shifts"), message, fix)


def _check_fleets(description: Description, faults: Faults) -> None:
    for name, fleet in description.traffic.fleets.items():
        keys = ("traffic", "fleets", name, "flows")
        for flow in fleet.flows:
            _check_name(keys, flow, description.traffic.flows, faults)


def _check_locomotives(description: Description, faults: Faults) -> None:
    known = {**BUILT_IN_LOCOMOTIVES, **description.locomotives}
    for name, train in description.trains.items():
        if train.locomotive is not None:
            _check_name(("trains", name, "locomotive"), train.locomotive, known, faults)
        _check_forces(("trains", name), train, faults)


def _check_forces(keys: Keys, train: Train, faults: Faults) -> None:
    speeds = [speed for speed, _ in train.tractive_effort]
    if any(slower >= faster for slower, faster in pairwise(speeds)):
        message = f"{subject(keys)}: the points of `tractive_effort` are not in order of speed"
        fix = "write [[km/h, kN], ...] with rising speeds"
        faults.error("bad-value", (*keys, "tractive_effort"), message, fix)
    if speeds and not (train.mass_kg or train.locomotive or faults.reported(*keys, "mass")):
        message = f"{subject(keys)} has a `tractive_effort` but no `mass`"
        faults.error("missing-key", keys, message, "add `mass`: the whole loaded train, in t")
    if train.mass_kg and train.mass_kg <= train.payload_kg + train.tare_kg:
        message = f"{subject(keys)}: `mass` is no more than its payload and tare"
        faults.error("bad-value", (*keys, "mass"), message, "give that of the whole loaded train")

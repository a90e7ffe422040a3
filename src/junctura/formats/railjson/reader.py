"""Reads RailJSON into a format 1 document."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from junctura.common.errors import listing
from junctura.common.units import KM_H
from junctura.formats.draft import SHORTEST_TRACK_M, Draft
from junctura.formats.railjson import schema
from junctura.formats.railjson.drawing import centre_lines
from junctura.formats.railjson.schema import read_all
from junctura.formats.railjson.switches import Positions, add_switches
from junctura.formats.railjson.vocabulary import survey
from junctura.formats.signalled.plan import (
    Lookahead,
    add_node,
    free_end,
    free_ends,
    state,
    stop_at_errors,
)
from junctura.formats.signalled.profiles import BOTH_WAYS, ProfileRange, Profiles
from junctura.formats.signalled.stations import StopMark, add_station
from junctura.formats.signalled.timings import set_sighting, set_throw_time
from junctura.formats.source import Source
from junctura.layout.document import Document
from junctura.layout.geometry import Line

_FACINGS = {"START_TO_STOP": "forward", "STOP_TO_START": "backward"}

_Points = dict[tuple[str, str], str]
"""Our id for each type and id of a waypoint. In RailJSON, things of two types may share an id."""


def read_railjson(source: Source, data: Mapping[str, Any]) -> Document:
    data = schema.tidied(data)
    version = str(data.get("version") or "3")
    if version.partition(".")[0] != "3":
        message = f"RailJSON {version} is not supported"
        raise source.input_error("unknown-format", message, "export it as RailJSON 3")
    draft = Draft(source.name)
    survey(draft, data)
    tracks = read_all(draft, data, "track_sections", schema.TrackSection)
    stop_at_errors(draft)
    lines, profiles = centre_lines(draft, tracks), Profiles(draft)
    for track in tracks:
        _add_track(draft, profiles, track, lines)
    switches = _switches(draft, data)
    positions = add_switches(draft, switches, _switch_types(draft, data), lines)
    points = _add_ends(draft, read_all(draft, data, "buffer_stops", schema.JsonPoint), lines)
    for detector in read_all(draft, data, "detectors", schema.JsonPoint):
        if place := _place(draft, "detector", detector.id, detector):
            name = draft.add("detectors", detector.id, **place, name=detector.label)
            points["detector", detector.id] = name
    signals = read_all(draft, data, "signals", schema.JsonSignal)
    sighting_m = {_add_signal(draft, signal): signal.sight_distance for signal in signals}
    for point in read_all(draft, data, "operational_points", schema.OperationalPoint):
        _add_station(draft, point)
    for crossing in read_all(draft, data, "level_crossings", schema.JsonLevelCrossing):
        _add_level_crossing(draft, crossing)
    _add_speeds(draft, profiles, read_all(draft, data, "speed_sections", schema.SpeedSection))
    profiles.write()
    for route in read_all(draft, data, "routes", schema.JsonRoute):
        _add_route(draft, route, positions, points)
    _promote_entry_signals(draft)
    set_sighting(draft, sighting_m)
    set_throw_time(draft, (switch.group_change_delay for switch in switches))
    return draft.document()


def _add_track(
    draft: Draft, profiles: Profiles, track: schema.TrackSection, lines: Mapping[str, Line]
) -> None:
    if track.length < SHORTEST_TRACK_M:
        message = f"track {track.id} has no length; took {SHORTEST_TRACK_M} m"
        draft.report("warning", "no-length", track.id, message)
    via = [list(point) for point in lines.get(track.id, ())[1:-1]]
    length_m = max(track.length, SHORTEST_TRACK_M)
    name = draft.add("tracks", track.id, length=length_m, via=via, name=track.label)
    for slope in track.slopes:
        profiles.slope(ProfileRange(name, *_rising(slope.begin, slope.end), slope.gradient))


def _switches(draft: Draft, data: Mapping[str, Any]) -> list[schema.Switch]:
    """Return the switches and links. Early files repeat each passage of a switch as a link."""
    switches = read_all(draft, data, "switches", schema.Switch)
    switch_at = {end: switch.id for switch in switches for end in switch.ports.values()}
    links = [
        schema.Switch(id=link.id, switch_type="link", ports={"A": link.src, "B": link.dst})
        for link in read_all(draft, data, "track_section_links", schema.Link)
        if link.src not in switch_at or switch_at[link.src] != switch_at.get(link.dst)
    ]
    return switches + links


def _switch_types(draft: Draft, data: Mapping[str, Any]) -> list[schema.SwitchType]:
    keys = ("switch_types", "extended_switch_types")
    return [each for key in keys for each in read_all(draft, data, key, schema.SwitchType)]


def _place(
    draft: Draft, noun: str, name: str, at: schema.JsonPoint | schema.Location
) -> dict[str, Any]:
    """Return a track and an offset on it; nothing if there is no such track."""
    if not (track := draft.data["tracks"].get(at.track)):
        message = f"{noun} {name} stands on the unknown track {at.track}, and is left out"
        draft.report("warning", "dropped", name, message)
        return {}
    if not 0 <= at.position <= track["length"]:
        message = f"{noun} {name} lies at {at.position:g}, off its track; moved it to the end"
        draft.report("warning", "clamped", name, message)
    return {"track": at.track, "offset": min(max(at.position, 0.0), track["length"])}


def _add_ends(
    draft: Draft, stops: Sequence[schema.JsonPoint], lines: Mapping[str, Line]
) -> _Points:
    tracks, points = draft.data["tracks"], {}
    placed = [
        (stop, place) for stop in stops if (place := _place(draft, "buffer stop", stop.id, stop))
    ]
    # Where a track has several, those nearest to its ends are its buffers.
    placed.sort(key=lambda each: min(at := each[1]["offset"], tracks[each[0].track]["length"] - at))
    for stop, place in placed:
        if end := free_end(draft, stop.track, place["offset"]):
            name = add_node(draft, stop.id, None, {end: ""}, lines, kind="buffer", name=stop.label)
        else:
            message = f"buffer stop {stop.id} stands at no free track end; took it as a detector"
            draft.report("warning", "guessed", stop.id, message)
            name = draft.add("detectors", stop.id, **place)
        points["bufferstop", stop.id] = name
    for end in free_ends(draft):
        side = "end" if end.side else "begin"
        message = f"track {end.track} does not say how it {side}s; took a boundary"
        draft.report("warning", "bare-end", end.track, message)
        add_node(draft, end.name, None, {end: ""}, lines, kind="boundary")
    return points


def _facing(direction: str) -> str | None:
    return _FACINGS.get(direction.upper())


def _add_signal(draft: Draft, signal: schema.JsonSignal) -> str:
    """Return the id that a signal was given, if it could be added."""
    if not (facing := _facing(signal.direction)):
        message = f"signal {signal.id} has the direction '{signal.direction}'"
        draft.report(
            "error", "bad-value", signal.id, message, fix=f"use {listing([*_FACINGS], 'or')}"
        )
    elif place := _place(draft, "signal", signal.id, signal):
        settings = (logical.settings for logical in signal.logical_signals or ())
        absolute = any(str(each.get("nf")).lower() == "true" for each in settings)
        kind = "main" if absolute else "block"
        return draft.add("signals", signal.id, **place, facing=facing, kind=kind, name=signal.label)
    return ""


def _add_station(draft: Draft, point: schema.OperationalPoint) -> None:
    marks = [
        StopMark(place["track"], place["offset"], part.local_track_name)
        for part in point.parts
        if (place := _place(draft, "operational point", point.id, part))
    ]
    add_station(draft, point.id, None, point.label, marks)


def _add_level_crossing(draft: Draft, crossing: schema.JsonLevelCrossing) -> None:
    several = len(crossing.parts) > 1
    for number, part in enumerate(crossing.parts, 1):
        name, road = (f"{crossing.id}.{number}", crossing.id) if several else (crossing.id, None)
        if place := _place(draft, "level crossing", name, part):
            draft.add("level_crossings", name, **place, road=road, name=crossing.name)


def _add_speeds(draft: Draft, profiles: Profiles, sections: Sequence[schema.SpeedSection]) -> None:
    for section in sections:
        if section.on_routes is not None or not section.speed_limit or section.speed_limit < 0:
            continue
        for part in section.track_ranges:
            held = ProfileRange(
                part.track, *_rising(part.begin, part.end), section.speed_limit / KM_H
            )
            facing = _facing(part.applicable_directions)
            profiles.limit(held, [facing] if facing else BOTH_WAYS)
    if by_route := [section.id for section in sections if section.on_routes]:
        message = f"limits that hold only on some routes are left out: {listing(by_route)}"
        draft.report("note", "speed-profiles", by_route[0], message)
    if by_tag := [section for section in sections if section.speed_limit_by_tag]:
        tags = sorted({tag for section in by_tag for tag in section.speed_limit_by_tag or ()})
        names = [section.id for section in by_tag]
        message = f"speed limits by train tag ({listing(tags)}) are left out: {listing(names)}"
        draft.report("warning", "speed-by-train", names[0], message)


def _rising(begin: float, end: float) -> tuple[float, float]:
    return min(begin, end), max(begin, end)


def _add_route(
    draft: Draft, route: schema.JsonRoute, positions: Positions, points: _Points
) -> None:
    switches = {}
    for switch, group in route.switches_directions.items():
        node, ours = positions.get(switch, (switch, {}))
        if switch and (position := ours.get(group.upper(), group)):
            switches[node] = position
    ends = route.entry_point, route.exit_point
    entry, exit = (points.get((end.type.lower(), end.id), end.id) for end in ends)
    facing = _facing(route.entry_point_direction) if entry not in draft.data["nodes"] else None
    state(draft, "routes", route.id, None, entry=entry, exit=exit, facing=facing, switches=switches)


def _promote_entry_signals(draft: Draft) -> None:
    """Make main each signal whose detector starts a route: the file has no flag that says so."""
    routes = draft.data.get("stated", {}).get("routes", {})
    starts = {(route["entry"], route.get("facing")) for route in routes.values()}
    detectors = defaultdict(list)
    for name, detector in draft.data.get("detectors", {}).items():
        detectors[detector["track"]].append((detector["offset"], name))
    lookahead = Lookahead(draft)
    owners: dict[tuple[str, str], tuple[float, str]] = {}
    for name in draft.data.get("signals", ()):
        for sight in lookahead.ahead(name, math.inf, plain=True):
            ahead = [(sight.distance_to(at_m), each) for at_m, each in detectors[sight.track]]
            if first := min((each for each in ahead if each[0] >= 0), default=None):
                start = (first[1], BOTH_WAYS[not sight.forward])
                owners[start] = min((first[0], name), owners.get(start, (math.inf, "")))
                break
    for start, (_, name) in owners.items():
        if start in starts:
            draft.data["signals"][name]["kind"] = "main"

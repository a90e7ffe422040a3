"""Where on the directed segments a flow starts, passes, stops and ends."""

from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from junctura.interlocking.paths import Path
from junctura.interlocking.ranges import SegmentRange
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.names import stations_called
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.track import Station
from junctura.layout.schema.traffic import split_place
from junctura.layout.segments import Span, round_distance

Spots = Mapping[int, float]
"""A place, as its distance along each directed segment on which it can be reached."""

_ONTO_M = 0.001


class Start(Struct, frozen=True):
    """Where a path can begin: a segment from `from_m` on, with the train's head at `head_m`."""

    segment: DirectedSegment
    from_m: float
    head_m: float
    behind: tuple[SegmentRange, ...] = ()
    """The track before that segment on which the rest of the train stands."""


def starts_at(layout: Layout, place: str, train_m: float) -> list[Start]:
    if place in layout.description.signals:
        return [Start(layout.segments[i], at_m, at_m) for i, at_m in _signal(layout, place).items()]
    if _is_end(layout, place):
        segment = layout.segments[next(iter(_node(layout, place))) ^ 1]
        standing_m = min(train_m, segment.clear_to_m) if stands_at(layout, place) else 0.0
        return [Start(segment, 0.0, standing_m)]
    heads = ((layout.segments[i], at_m) for i, at_m in stop_on(layout, place, train_m).items())
    return [
        Start(segment, max(round_distance(at_m - train_m), 0.0), at_m, tail)
        for segment, at_m in heads
        for tail in [_behind(layout, segment, round_distance(train_m - at_m))]
    ]


def starts_after(layout: Layout, arrival: Path) -> list[Start]:
    """Return how a train that stands at the end of a path can go on: ahead, or in reverse."""
    _, move = arrival.moves()[-1]
    body = move.between(move.length_m - arrival.train_m, move.length_m)
    return [
        Start(ranges[-1].segment, ranges[-1].from_m, ranges[-1].to_m, tuple(ranges[:-1]))
        for ranges in (body, _turned(layout, body))
        if ranges
    ]


def end_at(layout: Layout, place: str, train_m: float = 0.0) -> Spots:
    if place in layout.description.signals:
        return _signal(layout, place)
    return _node(layout, place) if _is_end(layout, place) else stop_on(layout, place, train_m)


def stands_at(layout: Layout, place: str) -> bool:
    """Tell whether a train stands where its flow starts or ends, or is under way there."""
    if _is_end(layout, place):
        return layout.description.nodes[place].kind == "buffer"
    return place not in layout.description.signals


def passing(layout: Layout, place: str, onto_m: float = _ONTO_M) -> Spots:
    """Return a place named in `via`. A track is passed once the head is `onto_m` along it."""
    if place in layout.tracks:
        spans = layout.spans[place]
        return {segment.index: min(span.from_m + onto_m, span.to_m) for segment, span in spans}
    if place in layout.description.signals:
        return _signal(layout, place)
    if place in layout.description.nodes:
        return _node(layout, place)
    return stop_on(layout, place, onto_m)


def station_at(layout: Layout, place: str) -> Station | None:
    """Return the station that a place names. A track of the same id goes first."""
    stations = layout.description.stations
    if not stations or split_place(place, layout.tracks)[0] in layout.tracks:
        return None
    return next((stations[key] for key in stations_called(stations, place)), None)


def stop_on(layout: Layout, place: str, train_m: float = 0.0) -> Spots:
    """Return where the head of a train stands at a station, on a track, or at `track@offset`."""
    if station := station_at(layout, place):
        return {
            segment.index: _at_platform(segment, span.place_of(stop.offset_m), train_m)
            for stop in station.stops.values()
            for segment, span in layout.spans[stop.track]
        }
    track, offset_m = split_place(place, layout.tracks)
    return {
        segment.index: stopping_point(segment, span)
        if offset_m is None
        else span.place_of(offset_m)
        for segment, span in layout.spans[track]
    }


def segments_of(layout: Layout, place: str) -> set[int]:
    """Return the undirected segments that a flow is bound to by naming a place."""
    node = layout.description.nodes.get(place)
    if node and place not in layout.tracks and NODE_KINDS[node.kind].is_junction:
        return set()
    return {index // 2 for index in passing(layout, place)}


def stopping_point(segment: DirectedSegment, span: Span) -> float:
    """Return where a train stops on a track: at its last main signal, else where it is clear."""
    mains = (signal for signal in reversed(segment.signals) if signal.kind == "main")
    if signal := next((main for main in mains if span.from_m < main.at_m <= span.to_m), None):
        return min(signal.at_m, signal.border_m)
    clear_m = _clear_to(segment)
    return min(span.to_m, clear_m) if clear_m > span.from_m else (span.from_m + span.to_m) / 2


def _at_platform(segment: DirectedSegment, middle_m: float, train_m: float) -> float:
    """Centre a train on a platform, as far as the signal and the switches at its ends allow."""
    mains = (min(s.at_m, s.border_m) for s in segment.signals if s.kind == "main")
    limit_m = next((at_m for at_m in mains if at_m >= middle_m), _clear_to(segment))
    wanted_m = max(middle_m + train_m / 2, segment.clear_from_m + train_m)
    return round_distance(max(min(wanted_m, limit_m), middle_m))


def _clear_to(segment: DirectedSegment) -> float:
    # Beyond the last border lies the section of the switch ahead, which the train must leave free.
    near_border = segment.turns and segment.borders and segment.borders[-1] > segment.length_m / 2
    return min(segment.clear_to_m, segment.borders[-1]) if near_border else segment.clear_to_m


def _behind(layout: Layout, segment: DirectedSegment, length_m: float) -> tuple[SegmentRange, ...]:
    """Return so much track before a segment: the straight leg, unless it is one-way against us."""
    ranges: list[SegmentRange] = []
    while length_m > 0 and (backs := layout.segments[segment.opposite].turns):
        before = min((layout.segments[t.segment ^ 1] for t in backs), key=lambda s: bool(s.barred))
        turn = next(turn for turn in before.turns if turn.segment == segment.index)
        from_m = max(round_distance(before.length_m - length_m), 0.0)
        ranges.insert(0, SegmentRange(before, from_m, before.length_m, True, turn))
        segment, length_m = before, round_distance(length_m - before.length_m)
    return (*(structs.replace(part, entered=False) for part in ranges[:1]), *ranges[1:])


def _turned(layout: Layout, ranges: Sequence[SegmentRange]) -> list[SegmentRange]:
    """Return the same track in the other direction."""
    turned: list[SegmentRange] = []
    for n in reversed(range(len(ranges))):
        part, onward = ranges[n], ranges[n - 1].segment.opposite if n else None
        segment = layout.segments[part.segment.opposite]
        turn = next((turn for turn in segment.turns if turn.segment == onward), None)
        ends_m = segment.mirrored(part.to_m), segment.mirrored(part.from_m)
        turned.append(SegmentRange(segment, *ends_m, bool(turned), turn))
    return turned


def _is_end(layout: Layout, place: str) -> bool:
    node = layout.description.nodes.get(place)
    return node is not None and NODE_KINDS[node.kind].role == "end"


def _signal(layout: Layout, name: str) -> Spots:
    segments = (segment for segment, _ in layout.spans[layout.description.signals[name].track])
    return {each.index: s.border_m for each in segments for s in each.signals if s.id == name}


def _node(layout: Layout, name: str) -> Spots:
    return {
        segment.index: span.to_m
        for track in layout.tracks_at[name]
        for segment, span in layout.spans[track]
        if layout.tracks[track].ports[span.forward][0] == name
    }

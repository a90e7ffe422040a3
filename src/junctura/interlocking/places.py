"""Where on the segments a flow starts, passes, stops and ends."""

from collections.abc import Mapping

from msgspec import Struct

from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import Span

Spots = Mapping[int, float]
"""A place, as the distance to it on each segment from which it can be reached."""

_ONTO_M = 0.001


class Start(Struct, frozen=True):
    """Where a path can begin: its first range at `from_m`, the train's head at `head_m`."""

    segment: DirectedSegment
    from_m: float
    head_m: float


def starts_at(layout: Layout, place: str, train_m: float) -> list[Start]:
    description = layout.description
    if place in description.signals:
        return [Start(layout.segments[i], at_m, at_m) for i, at_m in _signal(layout, place).items()]
    if _is_end(layout, place):
        segment = layout.segments[next(iter(_node(layout, place))) ^ 1]
        standing_m = min(train_m, segment.clear_to_m) if stands_at(layout, place) else 0.0
        return [Start(segment, 0.0, standing_m)]
    heads = [(segment, stopping_point(segment, span)) for segment, span in layout.spans[place]]
    return [
        Start(segment, max(at_m - train_m, min(segment.clear_from_m, at_m)), at_m)
        for segment, at_m in heads
    ]


def end_at(layout: Layout, place: str) -> Spots:
    if place in layout.description.signals:
        return _signal(layout, place)
    return _node(layout, place) if _is_end(layout, place) else stop_on(layout, place)


def stands_at(layout: Layout, place: str) -> bool:
    """Tell whether a train stands where its flow starts or ends, or is under way there."""
    if _is_end(layout, place):
        return layout.description.nodes[place].kind == "buffer"
    return place not in layout.description.signals


def passing(layout: Layout, place: str) -> Spots:
    """Return a place named in `via`. A track is passed as soon as a train is on it."""
    if place in layout.tracks:
        return {
            segment.index: min(s.from_m + _ONTO_M, s.to_m) for segment, s in layout.spans[place]
        }
    return _signal(layout, place) if place in layout.description.signals else _node(layout, place)


def stop_on(layout: Layout, track: str) -> Spots:
    return {segment.index: stopping_point(segment, span) for segment, span in layout.spans[track]}


def stopping_point(segment: DirectedSegment, span: Span) -> float:
    """Return where a train stops on a track: at its last main signal, else where it is clear."""
    mains = (post for post in reversed(segment.signals) if post.kind == "main")
    signal = next((post for post in mains if span.from_m < post.at_m <= span.to_m), None)
    if signal:
        return min(signal.at_m, signal.border_m)
    # Beyond the last cut lies the section of the switch ahead, which the train must leave free.
    near_cut = segment.turns and segment.borders and segment.borders[-1] > segment.length_m / 2
    clear_m = min(segment.clear_to_m, segment.borders[-1]) if near_cut else segment.clear_to_m
    return min(span.to_m, clear_m) if clear_m > span.from_m else (span.from_m + span.to_m) / 2


def _is_end(layout: Layout, place: str) -> bool:
    node = layout.description.nodes.get(place)
    return node is not None and NODE_KINDS[node.kind].role == "end"


def _signal(layout: Layout, name: str) -> Spots:
    segments = (segment for segment, _ in layout.spans[layout.description.signals[name].track])
    return {
        segment.index: post.border_m
        for segment in segments
        for post in segment.signals
        if post.id == name
    }


def _node(layout: Layout, name: str) -> Spots:
    return {
        segment.index: span.to_m
        for track in layout.tracks_at[name]
        for segment, span in layout.spans[track]
        if layout.tracks[track].ports[span.forward][0] == name
    }

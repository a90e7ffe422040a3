"""A layout as plain data that can be edited, so that what stands on a track keeps its place."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from typing import Any

from junctura.common.naming import unique
from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.layout.plain_data import tidy_data
from junctura.layout.ports import END_KEYS
from junctura.layout.schema.fields import DISTANCE
from junctura.layout.schema.traffic import split_place
from junctura.layout.schema.variants import CHANGEABLE_PARTS
from junctura.layout.validate import GRAPH_PARTS
from junctura.studies.improve.alignment import Alignment, plain_number, plain_point
from junctura.studies.improve.stands import Stand

Data = dict[str, Any]
Position = tuple[str, float]
"""A track, and an offset on it."""


class Editor:
    """`layout` stays as it was; `data` takes the edits. Each track may be edited once."""

    def __init__(self, layout: Layout, stands: Sequence[Stand]) -> None:
        self.layout, self.stands = layout, stands
        self.data: Data = {part: {} for part in CHANGEABLE_PARTS} | deepcopy(tidy_data(layout))
        self.sources: dict[str, str] = {}
        """For each new track, the one that it was cut or copied from."""

    @property
    def flows(self) -> dict[str, Data]:
        flows: dict[str, Data] = self.data["traffic"]["flows"]
        return flows

    def add(self, part: str, name: str, element: Data) -> str:
        """Add an element under this id, or one like it if that is taken, and return the id."""
        taken = (each for own in {part, "tracks", *GRAPH_PARTS} for each in self.data[own])
        (name,) = unique([name], taken)
        self.data[part][name] = element
        return name

    def add_node(self, name: str, kind: str, at: XY | None) -> str:
        return self.add("nodes", name, {"kind": kind} | ({"at": plain_point(at)} if at else {}))

    def add_track(self, name: str, source: str) -> str:
        """Add a track of the same use and direction as `source`. It has yet to be laid."""
        name = self.add("tracks", name, dict(self.data["tracks"][source]))
        self.sources[name] = self.sources.get(source, source)
        return name

    def lay(self, track: str, alignment: Alignment) -> None:
        laid = self.data["tracks"][track] | alignment.data()
        self.data["tracks"][track] = {key: each for key, each in laid.items() if each is not None}

    def join(self, track: str, *, at_end: bool, port: str) -> None:
        self.data["tracks"][track][END_KEYS[at_end]] = port

    def name_ports(self, node: str) -> None:
        """Write out the ports at a node, which a change to the drawing might make unclear."""
        for track in self.layout.tracks_at[node]:
            for side, (own, port) in enumerate(self.layout.tracks[track].ports):
                if own == node and self.data["tracks"][track][END_KEYS[side]] == node:
                    self.join(track, at_end=bool(side), port=f"{node}.{port}")

    def elements_on(self, track: str) -> Iterator[tuple[str, str, Data]]:
        """Yield the part, id and data of all on a track; for a platform, its station's id."""
        for part in CHANGEABLE_PARTS:
            for name, element in list(self.data[part].items()) if part != "traffic" else ():
                for each in list(element.get("stops", {}).values()) or [element]:
                    if each.get("track") == track:
                        yield part, name, each

    def relocate(self, moves: dict[str, Callable[[float], Position]]) -> None:
        """Give a new position to all that is at an offset on these tracks."""
        for element in [each for track in moves for _, _, each in self.elements_on(track)]:
            element["track"], offset_m = moves[element["track"]](offset_of(element))
            element["offset"] = plain_number(offset_m)

        def moved(_: str, place: str) -> str:
            track, offset_m = split_place(place, self.layout.tracks)
            if track not in moves or offset_m is None:
                return place
            track, offset_m = moves[track](offset_m)
            return f"{track}@{plain_number(offset_m)}"

        self.rename_places(moved)

    def rename_places(self, rename: Callable[[str, str], str]) -> None:
        """Replace each place that a flow names. `rename` is given the flow's id and the place."""
        for name, flow in self.flows.items():
            for key in END_KEYS:
                flow[key] = rename(name, flow[key])
            for key in flow.keys() & {"via", "any_of"}:
                flow[key] = [rename(name, place) for place in flow[key]]
            if "stops" in flow:
                flow["stops"] = {rename(name, at): dwell for at, dwell in flow["stops"].items()}

    def standing_offset(self, flow: str, track: str) -> float | None:
        """Return where on a track a flow's train stands, or else that of another flow."""
        stands = [each for each in self.stands if each.place == track]
        stands.sort(key=lambda each: (each.flow != flow, not self._same_train(each.flow, flow)))
        offsets = (each.offset_on(self.layout, track) for each in stands)
        return next((each for each in offsets if each is not None), None)

    def _same_train(self, one: str, other: str) -> bool:
        return bool(self.flows[one].get("train") == self.flows[other].get("train"))


def offset_of(element: Data) -> float:
    return DISTANCE.read(element["offset"])

"""The layout: a checked track plan with its sections, ready for every study."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx

from junctura.common.errors import Assumption, Finding, input_error, suggestion
from junctura.common.notebook import RENDERERS
from junctura.common.units import KM_H
from junctura.layout.borders import find_borders
from junctura.layout.clearance import Clearances, find_clearances
from junctura.layout.derived import add_assumed_detectors, add_geometry, add_sections
from junctura.layout.directed import DirectedSegment, direct_segments, movement_graph
from junctura.layout.document import Document, plain_word
from junctura.layout.faults import Faults
from junctura.layout.graph import TRACK_PARTS, TrackGraph, build_graph
from junctura.layout.overlay import as_in_a_file, overlay
from junctura.layout.parse import describe
from junctura.layout.plain_data import plain_data
from junctura.layout.ports import JoinedTrack, join_tracks
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.track import Facing
from junctura.layout.schema.trains import DEFAULT_TRAIN, MAIN_LINE_TRAIN, Train
from junctura.layout.schema.variants import DEFAULT_VARIANTS, MAIN_LINE_VARIANTS, Variant
from junctura.layout.sections import find_sections
from junctura.layout.segments import Span, trace_segments
from junctura.layout.validate import check_references

MAX_LOCAL_SPEED_M_S = 55 * KM_H
"""Mines, works and street tramways are no faster."""


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """A track plan with its trains, traffic and variants. Get one from `load` or `example`.

    Attributes:
        name: The name that its file gives it.
        graph: The whole layout, as a frozen networkx MultiGraph with lengths in m.
        movement_graph: The legal moves, as a networkx DiGraph.
        variant_names: The names of its variants, in order.
        findings: The warnings and notes from reading it.
        assumptions: What had to be assumed to divide it into sections.

    Only these and `changed` are public. `segments` is an index of the graph for fast searches, and
    `description` holds the file's values as types.
    """

    graph: TrackGraph
    document: Document
    description: Description
    tracks: Mapping[str, JoinedTrack]
    segments: tuple[DirectedSegment, ...]
    section_ids: tuple[str, ...]
    clearances: Clearances
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]
    as_mine: bool = False
    """Set by a study of mine haulage, so that the defaults for a main line do not apply."""

    @property
    def name(self) -> str:
        return self.description.name

    @cached_property
    def movement_graph(self) -> "nx.DiGraph[tuple[str, Facing]]":
        """The legal moves. A node is a track's id with `forward` or `backward`."""
        return movement_graph(self.segments)

    @property
    def variant_names(self) -> tuple[str, ...]:
        return tuple(self._variants)

    @property
    def _variants(self) -> Mapping[str, Variant]:
        return self.description.variants or self.default_variants

    @property
    def default_variants(self) -> Mapping[str, Variant]:
        return MAIN_LINE_VARIANTS if self.is_main_line else DEFAULT_VARIANTS

    @property
    def default_train(self) -> Train:
        return MAIN_LINE_TRAIN if self.is_main_line else DEFAULT_TRAIN

    @cached_property
    def is_railway(self) -> bool:
        """Tell a public railway or tramway from a mine: it has stations, or `use: main`."""
        described = self.description
        return bool(described.stations) or any(t.use == "main" for t in described.tracks.values())

    @cached_property
    def is_main_line(self) -> bool:
        """A railway is a main line unless its trains, or all its speed limits, are slow."""
        trains = [train.speed_m_s for train in self.description.trains.values()]
        tracks = self.description.tracks.values()
        limits = [limit for track in tracks for _, limit in track.speed_m_s]
        is_fast = max(trains or limits or [math.inf]) > MAX_LOCAL_SPEED_M_S
        return self.is_railway and is_fast and not self.as_mine

    @cached_property
    def spans(self) -> Mapping[str, tuple[tuple[DirectedSegment, Span], ...]]:
        """For each track, its two segments and where it lies on them: `forward` first."""
        found: dict[str, tuple[tuple[DirectedSegment, Span], ...]] = {}
        for segment in self.segments:
            for span in segment.spans:
                other = found.get(span.track, ())
                found[span.track] = (
                    ((segment, span), *other) if span.forward else (*other, (segment, span))
                )
        return found

    @cached_property
    def tracks_at(self) -> Mapping[str, list[str]]:
        """For each node, the tracks that end there."""
        found: dict[str, list[str]] = {name: [] for name in self.description.nodes}
        for name, track in self.tracks.items():
            for node, _ in track.ports:
                found[node].append(name)
        return found

    def is_boundary(self, place: str) -> bool:
        node = self.description.nodes.get(place)
        return node is not None and node.kind == "boundary"

    def variant(self, name: str | None) -> tuple[str, Variant]:
        """Return a variant with its name. By default, that is `equipped`, or else the last."""
        variants = self._variants
        if name is None:
            name = "equipped" if "equipped" in variants else self.variant_names[-1]
        if name not in variants:
            message, fix = f"there is no variant {name}", suggestion(name, variants)
            raise input_error(
                "unknown-variant", message, fix, element=name, file=self.document.file
            )
        return name, variants[name]

    def as_in(self, variant: str) -> "Layout":
        """Return the layout with a variant's changes to track, trains and traffic made."""
        name, stated = self.variant(variant)
        if not (changes := stated.changes):
            return self
        return self._under(Document(changes, self.document.under(("variants", name))))

    def changed(self, changes: Mapping[str, Any]) -> "Layout":
        """Return a new layout with some changes, and leave this one as it is.

        Args:
            changes: Data in the keys and units of a layout file, merged in at every depth. A list
                is replaced whole, and None removes a key.

        Returns:
            The new layout, checked as a file would be.

        >>> import junctura
        >>> haul = junctura.example("plain-haul")
        >>> shorter = haul.changed({"tracks": {"road": {"length": "2.5 km"}}})
        >>> junctura.find_routes(shorter).routes[0].length_m
        2500.0
        """
        return self._under(Document(as_in_a_file(changes)))

    def _under(self, top: Document) -> "Layout":
        return build_layout(overlay(self.document, top))

    def _repr_svg_(self) -> str:
        """Show the layout as its drawing in Jupyter."""
        return RENDERERS["svg"](self)

    def __repr__(self) -> str:
        return (
            f"<Layout {self.name!r}: {len(self.tracks)} tracks, {len(self.section_ids)} sections>"
        )


def build_layout(document: Document) -> Layout:
    """Check a document, store it as a graph and derive its sections; or raise InputError."""
    faults = Faults(document)
    description = describe(faults)
    tracks = join_tracks(description, faults)
    check_references(description, tracks, faults)
    faults.refuse_errors()
    others = {k: v for k, v in document.data.items() if plain_word(k) not in TRACK_PARTS}
    graph = build_graph(description, tracks, plain_data(others))
    traced = trace_segments(graph)
    clearances = find_clearances(description, tracks, traced)
    borders, assumptions = find_borders(description, traced, clearances)
    section_ids, sections = find_sections(description.nodes, traced, borders)
    segments = direct_segments(graph, traced, borders, sections, clearances)
    add_assumed_detectors(graph, traced, segments)
    add_sections(graph, segments, section_ids)
    add_geometry(graph, tracks)
    return Layout(
        graph=nx.freeze(graph),
        document=document,
        description=description,
        tracks=tracks,
        segments=segments,
        section_ids=tuple(section_ids),
        clearances=clearances,
        findings=tuple(faults.findings),
        assumptions=tuple(assumptions),
    )

"""The layout: a checked track plan with its sections, ready for every study."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from junctura.common.errors import Assumption, Finding, input_error, suggestion
from junctura.common.notebook import RENDERERS
from junctura.layout.borders import find_borders
from junctura.layout.clearance import Clearances, find_clearances
from junctura.layout.directed import DirectedSegment, direct_segments
from junctura.layout.document import Document
from junctura.layout.faults import Faults
from junctura.layout.overlay import overlay
from junctura.layout.parse import describe
from junctura.layout.ports import JoinedTrack, join_tracks
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.variants import DEFAULT_VARIANTS, Variant
from junctura.layout.sections import find_sections
from junctura.layout.segments import Span, trace_segments
from junctura.layout.validate import check_references

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class Layout:
    """A track plan with its trains, traffic and variants.

    Public are `name`, `graph`, `variant_names`, `findings`, `assumptions` and `changed(changes)`.
    """

    document: Document
    description: Description
    tracks: Mapping[str, JoinedTrack]
    segments: tuple[DirectedSegment, ...]
    section_ids: tuple[str, ...]
    clearances: Clearances
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]

    @property
    def name(self) -> str:
        return self.description.name

    @cached_property
    def graph(self) -> "nx.MultiGraph[str]":
        """The frozen graph. It is made on first use, as it outweighs all else in a large layout."""
        from junctura.layout.graph import build_graph

        return build_graph(self.description, self.tracks, self.segments, self.section_ids)

    @property
    def variant_names(self) -> tuple[str, ...]:
        return tuple(self._variants)

    @property
    def _variants(self) -> Mapping[str, Variant]:
        return self.description.variants or DEFAULT_VARIANTS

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
        """Return a new layout with plain format 1 data laid over this one."""
        return self._under(Document(changes))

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
    """Check a document and derive its sections, or raise InputError with all its errors."""
    faults = Faults(document)
    description = describe(faults)
    tracks = join_tracks(description, faults)
    check_references(description, tracks, faults)
    faults.refuse_errors()
    segments = trace_segments(description.nodes, tracks)
    clearances = find_clearances(description, tracks, segments)
    cut, assumptions = find_borders(description, segments, clearances)
    section_ids, sections = find_sections(description.nodes, segments, cut)
    return Layout(
        document=document,
        description=description,
        tracks=tracks,
        segments=direct_segments(description, segments, cut, sections, clearances),
        section_ids=tuple(section_ids),
        clearances=clearances,
        findings=tuple(faults.findings),
        assumptions=tuple(assumptions),
    )

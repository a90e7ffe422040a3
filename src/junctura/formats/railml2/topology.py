"""railML 2 tracks, cut at their switches and crossings and joined by their connections."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from operator import attrgetter

from junctura.formats.draft import SHORTEST_TRACK_M, Draft
from junctura.formats.railml2.coordinates import Coordinates
from junctura.formats.railml2.junctions import TrackJunction, read_junction
from junctura.formats.railml2.macroscopic import ocp_at, runs_through, sides_of
from junctura.formats.signalled.railml import (
    clamped,
    id_of,
    label_of,
    number,
    track_use,
    warn,
    word,
)
from junctura.formats.signalled.stations import StopMark
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name
from junctura.layout.segments import DIGITS

FACINGS = {"up": "forward", "down": "backward"}


@dataclass
class TrackPiece:
    """The part of a railML track between two of its positions: one track of ours."""

    id: str
    from_pos: float
    to_pos: float


@dataclass
class CutTrack:
    element: Element
    pieces: list[TrackPiece]

    def clamped(self, draft: Draft, element: Element) -> float | None:
        """Return the position of an element on this track."""
        return _clamped(draft, element, self.pieces[0].from_pos, self.pieces[-1].to_pos)

    def piece_at(self, pos: float, *, last: bool) -> TrackPiece:
        """Return the piece that holds a position: at a switch, the first or the last of the two."""
        if last:
            return self.pieces[bisect_right(self.pieces, pos, key=attrgetter("from_pos")) - 1]
        return self.pieces[bisect_left(self.pieces, pos, key=attrgetter("to_pos"))]


@dataclass(frozen=True)
class _PieceEnd:
    piece: str
    key: str


_Terminal = str | _PieceEnd
"""What a connection leads to on its own side: a node's port, such as `sw1.toe`, or a piece."""


@dataclass
class Topology:
    """Adds nodes and tracks to the draft, one railML track at a time, and then connects them."""

    draft: Draft
    coordinates: Coordinates
    junctions: dict[str, TrackJunction] = field(default_factory=dict)
    """Each switch and crossing that was read, by its id in the file."""
    ocp_ends: dict[str, list[StopMark]] = field(default_factory=dict)
    """The track ends on one side of each ocp that is a macroscopic node."""
    _connections: dict[str, tuple[Element, _Terminal]] = field(default_factory=dict)
    _macroscopic: defaultdict[str, dict[Element, _Terminal]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    _twins: dict[Element, Element] = field(default_factory=dict)

    def add_tracks(self, tracks: Sequence[Element]) -> list[CutTrack]:
        self._twins = _twin_crossings([track for track in tracks if all(_ends_of(track))])
        cut = list(filter(None, map(self._add_track, tracks)))
        self._connect()
        for ocp, terminals in self._macroscopic.items():
            self._join_at_ocp(ocp, terminals)
        return cut

    def _add_track(self, track: Element) -> CutTrack | None:
        ends = _ends_of(track)
        if not all(ends):
            warn(self.draft, "dropped", track, "lacks a trackBegin or trackEnd, and is left out")
            return None
        (begin,), (end,) = ends
        first = number(self.draft, begin, "pos") if attribute(begin, "pos") else 0.0
        last = number(self.draft, end, "pos")
        if first is None or last is None:
            return None
        if last <= first:
            warn(self.draft, "no-length", track, f"has no length; took {SHORTEST_TRACK_M} m")
            last = first + SHORTEST_TRACK_M
        junctions = self._junctions(track, first, last)
        pieces = self._add_pieces(track, [first, *(pos for pos, _ in junctions), last])
        # Along the track, each terminal meets the next: begin, piece, junction, piece, ..., end.
        # Where a junction stands at an end, no piece lies between, and that end is its leg.
        terminals: list[_Terminal] = []
        for piece, junction in zip_longest(pieces, (junction for _, junction in junctions)):
            terminals += (_PieceEnd(piece.id, "from"), _PieceEnd(piece.id, "to")) if piece else ()
            terminals += junction.own if junction else ()
        self._add_end(begin, terminals[0])
        for one, other in zip(terminals[1:-1:2], terminals[2::2], strict=True):
            self._join(one, other, track)
        self._add_end(end, terminals[-1])
        return CutTrack(track, [piece for piece in pieces if piece])

    def _connect(self) -> None:
        """Join every connection to the one that it names, or that names it."""
        waiting = dict(self._connections)
        for name, (element, terminal) in self._connections.items():
            other = attribute(element, "ref") or ""
            if name in waiting and other in waiting and other != name:
                self._join(terminal, waiting.pop(other)[1], element)
                del waiting[name]
        for name, (element, terminal) in waiting.items():
            warn(self.draft, "loose-connection", element, "leads nowhere; took it as a boundary")
            self._join(terminal, self._add_node(name, element, "boundary"), element)

    def _junctions(
        self, track: Element, first: float, last: float
    ) -> list[tuple[float, TrackJunction]]:
        found = []
        for element in descendants(track, "switch", "crossing"):
            pos = _clamped(self.draft, element, first, last)
            if pos is not None and (junction := self._junction(element)):
                found.append((pos, junction))
                self.junctions[id_of(element)] = junction
                for connection, port in junction.branches:
                    self._add_connection(connection, port)
        # Of two switches at one point, the trailing one comes first, so they lie toe to toe.
        return sorted(found, key=lambda each: (each[0], each[1].own[0].endswith(".toe")))

    def _junction(self, element: Element) -> TrackJunction | None:
        twin = self._twins.get(element)
        if twin is not None and (first := self.junctions.get(id_of(twin))):
            return first._replace(own=(f"{first.node}.a2", f"{first.node}.b2"))
        at = self.coordinates.of(element)
        return read_junction(self.draft, element, at, twinned=twin is not None)

    def _add_pieces(self, track: Element, positions: list[float]) -> list[TrackPiece | None]:
        spans = list(pairwise(positions))
        real = [(start, end) for start, end in spans if end > start]
        numbers = {span: f".{n}" if len(real) > 1 else "" for n, span in enumerate(real, 1)}
        pieces: list[TrackPiece | None] = []
        use = track_use(self.draft, track)
        for start, end in spans:
            if end <= start:
                pieces.append(None)
                continue
            name = self.draft.add(
                "tracks",
                id_of(track) + numbers[start, end],
                track.sourceline,
                length=max(round(end - start, DIGITS), SHORTEST_TRACK_M),
                name=label_of(track),
                normal=FACINGS.get(word(track, "mainDir")),
                use=use,
            )
            pieces.append(TrackPiece(name, start, end))
        return pieces

    def _add_end(self, end: Element, terminal: _Terminal) -> None:
        if connections := children(end, "connection"):
            self._add_connection(connections[0], terminal)
        elif ocp := ocp_at(end):
            self._macroscopic[ocp][end] = terminal
        else:
            self._close_end(end, terminal)

    def _join_at_ocp(self, ocp: str, terminals: dict[Element, _Terminal]) -> None:
        """Join the tracks on the two sides of a macroscopic node, so that each leads to each."""
        near, far = sides_of(list(terminals))
        tracks = self.draft.data["tracks"]
        self.ocp_ends[ocp] = [
            StopMark(each.piece, tracks[each.piece]["length"] * (each.key == "to"))
            for each in map(terminals.get, near)
            if isinstance(each, _PieceEnd)
        ]
        if not far:
            for end in near:
                self._close_end(end, terminals[end])
        elif runs_through(near, far):
            for one, other in zip(near, far, strict=True):
                self._join(terminals[one], terminals[other], one)
        else:
            message = (
                f"ocp {ocp} joins {len(terminals)} tracks, but gives no switches; assumed some"
            )
            self.draft.report("warning", "guessed", ocp, message, near[0].sourceline)
            one_toe, other_toe = (self._merged(ocp, side, terminals) for side in (near, far))
            self._join(one_toe, other_toe, near[0])

    def _merged(
        self, ocp: str, ends: Sequence[Element], terminals: dict[Element, _Terminal]
    ) -> _Terminal:
        """Lead track ends into one over a ladder of switches, and return its last toe."""
        toe = terminals[ends[0]]
        for end in ends[1:]:
            switch = self._add_node(f"{ocp}-{id_of(end)}", end, "switch")
            self._join(toe, f"{switch}.straight", end)
            self._join(terminals[end], f"{switch}.diverging", end)
            toe = f"{switch}.toe"
        return toe

    def _close_end(self, end: Element, terminal: _Terminal) -> None:
        track = next(end.iterancestors("{*}track"))
        buffers = children(end, "bufferStop")
        marker = next(iter(buffers or children(end, "openEnd", "macroscopicNode")), end)
        side = "begin" if local_name(end) == "trackBegin" else "end"
        name = attribute(marker, "id") or attribute(end, "id") or f"{id_of(track)}-{side}"
        if marker is end:
            warn(self.draft, "bare-end", track, f"does not say how it {side}s; took a boundary")
        self._join(terminal, self._add_node(name, marker, "buffer" if buffers else "boundary"), end)

    def _add_connection(self, connection: Element, terminal: _Terminal) -> None:
        name = id_of(connection)
        if name in self._connections:
            message = f"the connection id {name} is used twice"
            self.draft.report(
                "error", "duplicate-id", name, message, connection.sourceline, "rename one"
            )
        self._connections[name] = (connection, terminal)

    def _add_node(self, name: str, element: Element, kind: str) -> str:
        at = self.coordinates.of(
            next(element.iterancestors("{*}trackBegin", "{*}trackEnd"), element)
        )
        keys = {"kind": kind, "at": at and list(at), "name": label_of(element)}
        return self.draft.add("nodes", name, element.sourceline, **keys)

    def _join(self, one: _Terminal, other: _Terminal, element: Element) -> None:
        tracks = self.draft.data["tracks"]
        if isinstance(one, str) and isinstance(other, str):
            keys = {"from": one, "to": other, "length": SHORTEST_TRACK_M}
            self.draft.add("tracks", f"{one}~{other}", element.sourceline, **keys)
        elif isinstance(one, _PieceEnd) and isinstance(other, _PieceEnd):
            link = self._add_node(id_of(element), element, "link")
            tracks[one.piece][one.key], tracks[other.piece][other.key] = f"{link}.a", f"{link}.b"
        elif isinstance(one, _PieceEnd):
            tracks[one.piece][one.key] = other
        else:
            self._join(other, one, element)


def _ends_of(track: Element) -> list[list[Element]]:
    return [descendants(track, name)[:1] for name in ("trackBegin", "trackEnd")]


def _twin_crossings(tracks: Sequence[Element]) -> dict[Element, Element]:
    """Pair the crossings on two through tracks whose connections name only each other."""
    crossings = [each for track in tracks for each in descendants(track, "crossing")]
    holder = {id_of(c): each for each in crossings for c in children(each, "connection")}
    partners = {
        each: {holder.get(attribute(c, "ref") or "") for c in children(each, "connection")}
        for each in crossings
    }
    twins = {}
    for crossing, (other, *more) in ((c, list(p)) for c, p in partners.items() if p):
        if not more and other is not None and other != crossing and partners[other] == {crossing}:
            twins[crossing] = other
    return twins


def _clamped(draft: Draft, element: Element, first: float, last: float) -> float | None:
    pos = number(draft, element, "pos")
    return None if pos is None else clamped(draft, element, pos, first, last)

"""The nodes of the layout: their ids, and what had to be guessed about them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from junctura.common.errors import Level, listing
from junctura.common.naming import unique
from junctura.formats.draft import Draft
from junctura.formats.lines.junctions import Junction, junction_at
from junctura.formats.lines.labels import Label, labels_beside
from junctura.formats.lines.mesh import DIGITS, Mesh, MeshEdge
from junctura.formats.lines.nearby import place
from junctura.formats.lines.sketch import NodeMark
from junctura.layout.schema.node_kinds import NODE_KINDS

_LETTERS = {"switch": "W", "crossing": "X", "end": "E", "link": "L"}
_NAME = re.compile(r"[^\W\d][^=+%‰°]*")
"""Heights, chainages, gradients and radii are written beside the track too, and are no names."""

Ports = dict[tuple[int, MeshEdge], str]
"""For each arm of a node, what `from` or `to` calls it."""


def add_nodes(mesh: Mesh, draft: Draft, vertices: Iterable[int], labels: Sequence[Label]) -> Ports:
    # Numbering from west to east keeps the ids when the lines are drawn in another order.
    junctions = {
        v: junction_at(mesh, v) for v in sorted(vertices, key=lambda v: (mesh.points[v], v))
    }
    ports: Ports = {}
    guesses = defaultdict(list)
    ids = _ids(mesh, junctions, _written_names(mesh, draft, list(junctions), labels))
    for (vertex, junction), name in zip(junctions.items(), ids, strict=True):
        mark = next(iter(mesh.node_marks(vertex)), None)
        line = mark.line if mark else mesh.arms[vertex][0].stroke.line
        at = [round(value, DIGITS) for value in mesh.points[vertex]]
        sprung = bool(mark and mark.sprung and junction.kind == "switch") or None
        keys = {"kind": junction.kind, "at": at, "name": mark and mark.name, "sprung": sprung}
        draft.add("nodes", name, line, **keys)
        for arm in mesh.arms[vertex]:
            ports[vertex, arm] = f"{name}.{junction.ports[arm]}" if junction.ports else name
        if guess := _guess(junction, mark):
            guesses[guess].append(name)
        if junction.doubtful:
            taken = listing([f"{arm.stroke.id} as {port}" for arm, port in junction.ports.items()])
            where = f"{junction.kind} {name} at {place(mesh.points[vertex])}"
            message = f"{where}: the drawing leaves its ports unclear; took {taken}"
            fix = "check them; draw the legs as trains run, or name the ports in a layout file"
            draft.report("warning", "unclear-ports", name, message, line, fix)
    for vertex in mesh.marks.keys() - junctions.keys():
        guesses[_OVERRULED] += [
            m.id for m in mesh.node_marks(vertex) if m.kind and mesh.arms[vertex]
        ]
    for guess, names in guesses.items():
        if names:
            level: Level = "note" if guess == _OVERRULED else "warning"
            draft.report(level, "guessed", names[0], f"{guess}: {listing(names)}")
    return ports


def _written_names(
    mesh: Mesh, draft: Draft, vertices: Sequence[int], labels: Sequence[Label]
) -> dict[int, str]:
    """Name unmarked nodes by the text beside them, unless something else is called that too."""
    labels = [each for each in labels if _NAME.fullmatch(each.text)]
    beside = labels_beside([mesh.points[vertex] for vertex in vertices], labels)
    uses = Counter([*(each.text for each in beside.values()), *_marked_ids(mesh)])
    names = {
        vertices[n]: label.text
        for n, label in sorted(beside.items())
        if uses[label.text] == 1 and not mesh.node_marks(vertices[n])
    }
    if names:
        message = f"named nodes after the text beside them: {listing(list(names.values()))}"
        draft.report("note", "guessed", "", message, fix="if one is wrong, move its text away")
    return names


def _marked_ids(mesh: Mesh) -> set[str]:
    return {mark.id for marks in mesh.marks.values() for mark in marks} | {*mesh.ids.values()}


def _ids(mesh: Mesh, junctions: dict[int, Junction], written: dict[int, str]) -> list[str]:
    taken, known = _marked_ids(mesh) | {*written.values()}, {**mesh.ids, **written}
    numbers, names = Counter[str](), []
    for vertex, junction in junctions.items():
        name = next((mark.id for mark in mesh.node_marks(vertex)), known.get(vertex))
        letter = _LETTERS[NODE_KINDS[junction.kind].role]
        while not name:
            numbers[letter] += 1
            name = "" if f"{letter}{numbers[letter]}" in taken else f"{letter}{numbers[letter]}"
        names.append(name)
    return unique(names)


_OVERRULED = "the lines that meet there overrule what these are marked as"


def _guess(junction: Junction, mark: NodeMark | None) -> str:
    said = mark.kind if mark else None
    if junction.kind == "single_slip":
        return "nothing tells the side of these single slips; took the flatter turn"
    if junction.kind == "crossing" and said != "crossing":
        return "lines cross on one level, and nothing says how; took plain diamonds"
    if junction.kind == "double_slip" and said != "double_slip":
        return "took switches with two lines on each side for double slips"
    fits = said in (None, junction.kind) or (said, junction.kind) == ("switch", "three_way")
    return "" if fits else _OVERRULED

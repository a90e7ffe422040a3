"""What a drawing holds, in its own units: curves by layer, and the blocks that they lie in."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ezdxf.math import Vec3
from msgspec import Struct

from junctura.common.errors import InputError, input_error
from junctura.formats.draft import Draft
from junctura.formats.dxf.curves import is_curve, points_of
from junctura.formats.dxf.loading import Header, plain_text
from junctura.formats.limits import MAX_DEPTH, MAX_ELEMENTS

_HANDLE = 1005
MAX_COPIES = MAX_ELEMENTS // 20
"""How many entities all the blocks of a drawing may unfold to."""


class Drawn(Struct, frozen=True):
    """An entity with what it takes from the blocks that it lies in."""

    entity: Any
    layer: str
    id: str
    line: int | None
    blocks: tuple[str, ...] = ()


class Contents:
    """Unfolds a drawing. An entity that cannot be read is reported, and the rest goes on."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.curves: defaultdict[str, list[Drawn]] = defaultdict(list)
        self._copies = 0

    def model_space(self, drawing: Any, header: Header) -> Iterator[Drawn]:
        for entity in drawing.modelspace():
            handle = entity.dxf.handle
            layer = _layer_of(entity, "0")
            yield Drawn(entity, layer, f"{layer}-{handle}", header.lines.get(handle))

    def add(self, drawn: Drawn) -> None:
        if is_curve(drawn.entity) and not drawn.entity.dxf.invisible:
            self.curves[drawn.layer].append(drawn)
        else:
            self.draft.inventory.skip(plain_text(drawn.entity.dxftype()), drawn.line)

    def inside(self, insert: Drawn) -> list[Drawn]:
        """Return the entities of a block where it is inserted."""
        entity, name = insert.entity, block_name(insert.entity)
        if entity.dxf.name in insert.blocks or len(insert.blocks) >= MAX_DEPTH:
            self.report(insert, f"block {name} holds itself, or lies too deep in others")
            return []
        if (block := entity.block()) is None or block.block_record.is_xref:
            self.report(insert, f"block {name} is not in this file", "bind external references")
            return []
        self._count(max(len(block), 1) * entity.mcount)
        copies = entity.multi_insert() if entity.mcount > 1 else [entity]
        parts = [part for copy in copies for part in copy.virtual_entities()]
        blocks = (*insert.blocks, entity.dxf.name)
        return [
            Drawn(part, _layer_of(part, insert.layer), f"{insert.id}-{n}", insert.line, blocks)
            for n, part in enumerate(parts, 1)
        ]

    def _count(self, copies: int) -> None:
        self._copies += copies
        if self._copies > MAX_COPIES:
            message = f"the blocks unfold to more than the limit of {MAX_COPIES:,} entities"
            fix = "save the track alone in a new drawing"
            raise input_error("too-large", message, fix, file=self.draft.file)

    def points(self, drawn: Drawn) -> list[Vec3]:
        with self.guarded(drawn):
            return [point.replace() for point in points_of(drawn.entity)]  # A lost one is None.
        return []

    @contextmanager
    def guarded(self, drawn: Drawn) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # A damaged entity makes ezdxf raise errors of every kind.
            self.report(drawn, f"it cannot be read ({error})", "draw it again")

    def report(self, drawn: Drawn, reason: str, fix: str = "") -> None:
        message = f"left out {drawn.entity.dxftype()} {drawn.id}: {reason}"
        self.draft.report("warning", "dropped", drawn.id, message, drawn.line, fix)


def _layer_of(entity: Any, inherited: str) -> str:
    """In a block, layer 0 stands for the layer on which the block is inserted."""
    layer = plain_text(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"
    return inherited if layer == "0" else layer


def block_name(insert: Any) -> str:
    """A dynamic block is inserted as a nameless copy, which points to the original."""
    block = insert.block()
    if block is not None and block.block_record.has_xdata("AcDbBlockRepBTag"):
        for code, handle in block.block_record.get_xdata("AcDbBlockRepBTag"):
            if code == _HANDLE and (original := insert.doc.entitydb.get(handle)):
                return plain_text(original.dxf.name)
    return plain_text(insert.dxf.name or "")

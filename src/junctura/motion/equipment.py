"""Kinds of equipment as data, and which kind each area has in a variant."""

from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from junctura.common.errors import Finding, InputError, suggestion
from junctura.interlocking.areas import Areas
from junctura.layout.document import Keys, plain_word
from junctura.layout.model import Layout
from junctura.layout.schema.variants import EquipmentChanges

MAIN_LINE_KINDS = ("mechanical", "main_line")


class Equipment(Struct, frozen=True, kw_only=True):
    """The times that a kind of equipment costs each train, and its price."""

    name: str
    signals: bool
    """Trains are spaced by the layout's signals, not just from junction to junction."""
    sectional_release: bool = False
    hand_thrown: bool = False
    """The train stands before each junction while its crew throws the switches."""
    approach_m: float
    """How far before its signal a train asks for a route; with signals, its braking distance."""
    sighting_s: float
    setting_s: float
    switching_s: float
    """Added to the setting of a route that leads over switches."""
    release_s: float
    reserve_s: float
    """Z0: the reserve for braking and starting again."""
    overlap_release_s: float = 60.0
    """How long a train stands at its exit signal before the overlap is released. Assumed."""
    block_length_m: float | None = None
    """The longest block assumed on a line that has no block signals."""
    blocks_stated: bool = False
    """The layout gives that length itself, so it holds even where all signals are known."""
    margin_m: float | None = None
    """Moving block: the gap that is left when a train has braked to a stand behind another."""
    cost: float
    """For each area, in relative units unless the layout gives its own."""
    shared_cost: float = 0.0
    """Paid once, however many areas have this kind: the control room."""

    @property
    def is_moving_block(self) -> bool:
        return self.signals and self.margin_m is not None

    @property
    def reaction_s(self) -> float:
        """The part of the interval on plain line that does not depend on the speed."""
        return self.sighting_s + self.setting_s + self.release_s

    def lead_s(self, switches: bool) -> float:
        """Return how long before the train's approach a route must be asked for."""
        return self.sighting_s + self.setting_s + (self.switching_s if switches else 0.0)

    @property
    def throwing_s(self) -> float:
        """How long a train stands before a junction whose switches are thrown by hand."""
        return self.switching_s + (0.0 if self.signals else self.setting_s)

    def assumed_spacing(self) -> str:
        """Say how trains are kept apart where the layout's own signals do not do it."""
        if self.is_moving_block:
            return (
                f"Moving block keeps trains apart by their braking distance (at least "
                f"{self.approach_m:g} m), a margin of {self.margin_m:g} m and {self.reaction_s:g} "
                f"s to react, in place of block signals"
            )
        return (
            f"Equal blocks of up to {self.block_length_m:g} m are assumed on lines without block "
            f"signals"
        )


# A calibration: Seweryn prints no element times. Its 100-train row fixes the sum of the times,
# and the approach, for these two kinds. How each sum is split, and every cost, is assumed.
_NONE = Equipment(
    name="none", signals=False, approach_m=0, sighting_s=0, setting_s=60, switching_s=210,
    release_s=14, reserve_s=30, cost=0, hand_thrown=True,
)  # fmt: skip
_INTERLOCKING = Equipment(
    name="auto_interlocking", signals=True, approach_m=68, sighting_s=12, setting_s=6,
    switching_s=8, release_s=6, reserve_s=30, cost=3,
)  # fmt: skip
_SIGNALS = structs.replace(
    _INTERLOCKING, name="auto_signals", switching_s=_NONE.switching_s, cost=1.5, hand_thrown=True
)
_CENTRAL = structs.replace(
    _INTERLOCKING, name="central", sectional_release=True, cost=4, shared_cost=10
)
_LINE_BLOCK = structs.replace(_SIGNALS, name="line_block", block_length_m=1500, cost=2)
# Assumed: half the times of a lineside signal, as the authority is shown in the cab.
_MOVING_BLOCK = structs.replace(
    _CENTRAL, name="moving_block", sighting_s=6, setting_s=3, release_s=3, margin_m=100,
    block_length_m=_LINE_BLOCK.block_length_m, cost=6,
)  # fmt: skip
# Pachl, Railway Operation and Control: 12 s to sight a signal, and 6 to 18 s to set a route in a
# relay or electronic interlocking, or 30 to 120 s in a mechanical one. The rest is assumed. There
# is no reserve, as blocking times and the limit on utilisation allow for that on a main line.
_MAIN_LINE = structs.replace(
    _CENTRAL, name="main_line", approach_m=200, sighting_s=12, setting_s=6, switching_s=6,
    release_s=3, reserve_s=0, block_length_m=_LINE_BLOCK.block_length_m, cost=5,
)  # fmt: skip
_MECHANICAL = structs.replace(
    _MAIN_LINE, name="mechanical", sectional_release=False, setting_s=30, switching_s=45,
    release_s=12, block_length_m=None, cost=2.5, shared_cost=0,
)  # fmt: skip

BUILT_IN: Mapping[str, Equipment] = {
    kind.name: kind
    for kind in (
        _NONE,
        structs.replace(
            _NONE,
            name="cab_switches",
            switching_s=_INTERLOCKING.switching_s,
            cost=1,
            hand_thrown=False,
        ),
        _SIGNALS,
        _INTERLOCKING,
        _CENTRAL,
        _LINE_BLOCK,
        _MECHANICAL,
        _MAIN_LINE,
        _MOVING_BLOCK,
    )
}


def catalogue(layout: Layout) -> dict[str, Equipment]:
    """Return the built-in kinds as the layout changes them, and the kinds that it adds."""
    kinds = dict(BUILT_IN)
    stated = layout.description.equipment
    # Built-in kinds first, so that a kind which is `like` one takes its changes too.
    for written in sorted(stated, key=lambda name: _spelt(name, BUILT_IN) not in BUILT_IN):
        name, changes = _spelt(written, BUILT_IN), stated[written]
        like = _spelt(changes.like or name, kinds)
        if like not in kinds:
            raise InputError([_unknown_model(layout, written, changes, kinds)])
        given = {k: v for k, v in structs.asdict(changes).items() if v is not None and k != "like"}
        if changes.block_length_m:
            given["blocks_stated"] = True
        kinds[name] = structs.replace(kinds[like], name=name, **given)
    return kinds


def equip(
    layout: Layout, variant_name: str, areas: Areas, *, lenient: bool = False
) -> list[Equipment]:
    """Return the equipment of each area. A variant that names none is like `equipped`.

    If `lenient`, the track is not the variant's own, and areas that it lacks are passed over.
    """
    name, variant = layout.variant(variant_name)
    kinds, errors = catalogue(layout), list[Finding]()

    def fault(code: str, keys: Keys, problem: str, fix: str) -> None:
        message = f"variant {name} {problem}"
        errors.append(
            layout.document.finding("error", code, ("variants", name, *keys), message, fix)
        )

    def kind(written: str | None, *keys: str) -> Equipment:
        if (spelt := _spelt(written or "", kinds)) not in kinds:
            fault(
                "unknown-equipment",
                keys,
                f"names unknown equipment {written}",
                suggestion(spelt, kinds),
            )
        return kinds.get(spelt, _NONE)

    usual = layout.default_variants["equipped"]
    junctions = kind(variant.equipment or usual.equipment, "equipment")
    lines = junctions
    if variant.lines or not variant.equipment:
        lines = kind(variant.lines or usual.lines, "lines")
    equipment = [lines if area.kind == "line" else junctions for area in areas.areas]
    area_of = areas.by_element(layout) if variant.areas else {}
    named_by: dict[int, str] = {}
    for element, written in variant.areas.items():
        keys, wanted = ("areas", element), kind(written, "areas", element)
        if (index := area_of.get(element)) is None:
            fault(
                "unknown-name",
                keys,
                f"names {element}, which is in no area",
                suggestion(element, area_of),
            )
        elif named_by.setdefault(index, element) != element and equipment[index] != wanted:
            problem = f"equips {named_by[index]} and {element} differently, but they are one area"
            fault("area-named-twice", keys, problem, "keep one of them")
        else:
            equipment[index] = wanted
    if errors and not lenient:
        raise InputError(errors)
    return equipment


def kinds_in_use(equipment: Sequence[Equipment]) -> list[Equipment]:
    return list({kind.name: kind for kind in equipment}.values())


def _spelt(name: str, kinds: Mapping[str, Equipment]) -> str:
    """Return a kind's name; those that are built in may be written in any letter case."""
    return plain_word(name) if name not in kinds and plain_word(name) in kinds else name


def _unknown_model(
    layout: Layout, name: str, changes: EquipmentChanges, kinds: Mapping[str, Equipment]
) -> Finding:
    if changes.like:
        message, fix = (
            f"equipment {name} is like unknown {changes.like}",
            suggestion(changes.like, kinds),
        )
    else:
        message = f"equipment {name} is not built in"
        fix = f"say what a new kind is `like`; or {suggestion(name, kinds)}"
    return layout.document.finding("error", "unknown-equipment", ("equipment", name), message, fix)

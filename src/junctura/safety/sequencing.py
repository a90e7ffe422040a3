"""The sequencing logic as a pure state machine: sensor events in, section states out."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from junctura.safety.wiring import Block, Role, Wiring, drawn_in


class Passed(Struct, frozen=True):
    """A train's head has passed a sensor of a section. The switches tell which haul it is on."""

    block: Block
    role: Role


class Order(Struct, frozen=True):
    """The dispatcher switches a section on or off, or gives it back to the sensors."""

    section: str
    to: Literal["on", "off", "auto"]


class Vacated(Struct, frozen=True):
    """The dispatcher has made sure that the train which held a block has been taken away."""

    block: Block


Event = Passed | Order | Vacated


class SequenceState(Struct, frozen=True):
    open: tuple[Block, ...] = ()
    """Granted to a train that has yet to pass the section's own exit sensor."""
    held: tuple[Block, ...] = ()
    """Granted to a train that has yet to pass the next section's exit sensor."""
    waiting: tuple[Block, ...] = ()
    failed: frozenset[str] = frozenset()
    """The sensors that their neighbours have shown to miss a train."""
    forced_on: frozenset[str] = frozenset()
    forced_off: frozenset[str] = frozenset()


def is_live(wiring: Wiring, state: SequenceState, section: str) -> bool:
    """Type 1 is dead unless it is granted; type 2 is live unless it is refused."""

    def among(blocks: tuple[Block, ...]) -> bool:
        return any(wiring.control(block).section == section for block in blocks)

    if section in state.forced_on or section in state.forced_off:
        return section in state.forced_on
    return among(state.open) or (wiring.blocking == 2 and not among(state.waiting))


def step(wiring: Wiring, state: SequenceState, event: Event) -> SequenceState:
    """Return the state after an event."""
    match event:
        case Order(section, to):
            named = frozenset([section])
            on = state.forced_on | named if to == "on" else state.forced_on - named
            off = state.forced_off | named if to == "off" else state.forced_off - named
            state = replace(state, forced_on=on, forced_off=off)
        case Vacated(block):
            state = replace(state, open=_less(state.open, block), held=_freed(state.held, block))
        case Passed(block, "clear"):
            state = _draw_in(_caught_up(wiring, state, block), (block[0], block[1] - 1))
        case Passed(block, "exit"):
            state = _exit(wiring, _caught_up(wiring, state, block), block)
        case Passed(block, "end"):
            state = _end(wiring, _caught_up(wiring, state, block), block)
        case Passed(block, _):
            state = _request(_caught_up(wiring, state, block), block)
    return _grant(wiring, state)


def _request(state: SequenceState, block: Block) -> SequenceState:
    # Trains queue only at a start. Further on, a second request is the same train's.
    repeated = block[1] > 0 and (block in state.waiting or block in state.open)
    return state if repeated else replace(state, waiting=(*state.waiting, block))


def _grant(wiring: Wiring, state: SequenceState) -> SequenceState:
    """Serve the requests in the order in which they came, as far as their blocks are clear."""
    for block in state.waiting:
        section = wiring.control(block).section
        clear = wiring.waits_for[block].isdisjoint(state.held)
        if section in state.forced_on or (clear and section not in state.forced_off):
            state = _hold(replace(state, open=(*state.open, block)), block)
    return state


def _hold(state: SequenceState, block: Block) -> SequenceState:
    return replace(state, held=(*state.held, block), waiting=_less(state.waiting, block))


def _draw_in(state: SequenceState, block: Block) -> SequenceState:
    if block not in state.held:
        return state
    return replace(state, held=(*_less(state.held, block), drawn_in(block)))


def _exit(wiring: Wiring, state: SequenceState, block: Block) -> SequenceState:
    haul, number = block
    controls = wiring.lines[haul].controls
    if block not in state.open:
        # A train is there, asked for or not: protect it.
        request = controls[number].request
        missed = {request.id} if request and block not in state.waiting else set()
        state = _hold(replace(state, failed=state.failed | missed), block)
    behind = wiring.freed_at(block)
    state = replace(state, open=_less(state.open, block), held=_freed(state.held, *behind))
    if number + 1 < len(controls):
        request = controls[number + 1].request
        if request is None or request.id in state.failed:
            return _request(state, (haul, number + 1))
    return state


def _end(wiring: Wiring, state: SequenceState, terminal: Block) -> SequenceState:
    state = replace(state, held=_less(state.held, *wiring.freed_at(terminal)))
    return _hold(state, terminal) if wiring.lines[terminal[0]].onward else state


def _caught_up(wiring: Wiring, state: SequenceState, block: Block) -> SequenceState:
    """Infer a missed detection: a train at a section must have passed the exit sensor before it."""
    before = (block[0], block[1] - 1)
    if before not in state.open:
        return state
    failed = state.failed | {wiring.control(before).exit.id}
    return _exit(wiring, replace(state, failed=failed), before)


def _freed(held: tuple[Block, ...], *gone: Block) -> tuple[Block, ...]:
    """Of two trains in one block, the one that has drawn in is ahead, and leaves first."""
    return _less(held, *(drawn_in(each) if drawn_in(each) in held else each for each in gone))


def _less(blocks: tuple[Block, ...], *gone: Block) -> tuple[Block, ...]:
    """Remove each of these blocks once. After a fault, two trains may hold the same one."""
    kept = list(blocks)
    for block in gone:
        if block in kept:
            kept.remove(block)
    return tuple(kept)

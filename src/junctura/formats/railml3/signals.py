"""railML 3 signals: which of them bound routes, and which are only boards."""

from junctura.formats.railml3.elements import FACINGS, Network
from junctura.formats.railml3.stated import Interlocking
from junctura.formats.railml3.values import name_of
from junctura.formats.signalled.railml import id_of, note_skipped_signals, warn, word
from junctura.formats.xml_text import Element, children, descendants, local_name

_MAIN_FUNCTIONS = ("main", "entry", "exit", "intermediate", "intermediatestop", "junction", "group")
_KINDS = dict.fromkeys(_MAIN_FUNCTIONS, "main") | {"block": "block", "shunting": "shunt"}
"""A post with several functions takes the first of these."""
_MAY_STOP_TRAINS = ("isTrainMovementSignal", "isEtcsSignal")


def add_signals(network: Network, root: Element, interlocking: Interlocking) -> None:
    draft, route_ends = network.draft, interlocking.route_ends()
    stated, names = interlocking.signal_functions(), interlocking.signal_names()
    skipped, guessed = {}, []
    for signal in descendants(root, "signalIS"):
        name, roles = id_of(signal), _roles(signal)
        types = {word(each, "type") for each in children(signal, "isTrainMovementSignal")}
        functions = stated.get(name) or types - {""}
        kind = next((kind for each, kind in _KINDS.items() if each in functions), None)
        is_board = roles and set(roles).isdisjoint(_MAY_STOP_TRAINS)
        if not (kind or stated or functions or is_board):
            guessed.append(name)
        elif not (kind or name in route_ends):
            role = roles[0].removeprefix("is") if roles else "with no function"
            skipped[name] = min(functions, default=role)
            continue
        _add(network, signal, kind or "main", name_of(signal) or names.get(name))
    if guessed:
        message = "no signal has a function in the interlocking; took all but boards as main"
        draft.report("warning", "guessed", guessed[0], message)
    note_skipped_signals(draft, skipped)


def _roles(signal: Element) -> list[str]:
    """Return the children that say what a signal is, such as `isMilepost`."""
    names = map(local_name, signal.iterchildren("{*}*"))
    return [name for name in names if name.startswith("is") and name != "isValid"]


def _add(network: Network, signal: Element, kind: str, label: str | None) -> None:
    if not (spot := network.spot(signal)):
        return
    if spot.direction not in (*FACINGS, "both"):
        warn(network.draft, "guessed", signal, "does not say which way it faces; took both")
    facings = {id_of(signal): FACINGS.get(spot.direction, "forward")}
    if spot.direction not in FACINGS:
        facings[f"{id_of(signal)}-reverse"] = "backward"
    for name, facing in facings.items():
        network.place("signals", name, signal, spot, facing=facing, kind=kind, name=label)

"""A Markov chain in a YAML file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from junctura.common.errors import suggestion
from junctura.common.units import HOUR_S, TIME, Dimension, Quantity
from junctura.formats.source import read_source
from junctura.formats.yaml_text import KeyLines, read_yaml
from junctura.layout.document import Document, Origin
from junctura.layout.faults import Faults
from junctura.layout.parse import read_part
from junctura.layout.schema.fields import Part

YEAR_S = 8760 * HOUR_S
_PERIODS_S = {"h": HOUR_S, **TIME.units, "year": YEAR_S}
_SPELLINGS = {**{unit: unit for unit in _PERIODS_S}, **TIME.spellings}
FREQUENCY = Dimension(
    "rate",
    {f"/{unit}": 1 / period_s for unit, period_s in _PERIODS_S.items()},
    {f"{per}{word}": f"/{unit}" for word, unit in _SPELLINGS.items() for per in ("/", "per")},
)
RATE = Quantity(FREQUENCY, least=0)
MAX_STATES = 500


class ChainFile(Part, frozen=True):
    """`transitions` gives, for each state, the rate to each state that it can lead to."""

    transitions: Mapping[str, Mapping[str, Annotated[float, RATE]]]
    name: str = ""
    states: Mapping[str, str] = {}
    """What each state means. Where this is given, a transition may name no other state."""
    start: str | None = None
    critical: tuple[str, ...] = ()

    @property
    def state_ids(self) -> list[str]:
        led_to = (state for row in self.transitions.values() for state in row)
        return list(self.states or dict.fromkeys((*self.transitions, *led_to)))


def read_chain(path: Path) -> tuple[ChainFile, Document]:
    """Return a checked chain with the lines of its file, or raise InputError with every fault."""
    source = read_source(path)
    data, findings = read_yaml(source)
    if not isinstance(data, dict) or not data.get("transitions"):
        fix = "write `transitions: {up: {down: 0.001}, down: {up: 0.5}}`, with rates per hour"
        raise source.input_error("unknown-format", "this is no chain: it has no `transitions`", fix)
    faults = Faults(Document(data, (Origin(source.name, KeyLines(source.text)),), tuple(findings)))
    chain = read_part(ChainFile, faults)
    faults.refuse_errors()
    _check_states(chain, faults)
    faults.refuse_errors()
    return chain, faults.document


def _check_states(chain: ChainFile, faults: Faults) -> None:
    known = dict.fromkeys(chain.state_ids)
    if len(known) > MAX_STATES:
        message = f"the chain has {len(known):,} states, and the limit is {MAX_STATES}"
        faults.error("too-large", ("transitions",), message, "merge states that behave alike")
        return
    named: list[tuple[tuple[str, ...], str]] = [(("critical",), each) for each in chain.critical]
    if chain.start is not None:
        named.append((("start",), chain.start))
    for source, row in chain.transitions.items():
        keys = ("transitions", source)
        named += [(keys, source), *(((*keys, target), target) for target in row)]
        if source in row:
            fix = "leave it out: a chain in continuous time stays put by itself"
            faults.error("bad-value", (*keys, source), f"state {source} leads to itself", fix)
    for place, state in named:
        if state not in known:
            message = f"{place[0]} names {state}, which is not a state of the chain"
            faults.error("unknown-name", place, message, suggestion(state, known))

"""How likely is a system to be in a dangerous state, and how soon does it get there?"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from junctura.common.errors import Assumption
from junctura.common.options import Given, Settings, refuse_unused
from junctura.common.result import Result
from junctura.common.units import HOUR_S
from junctura.formats.chains import RATE, read_chain
from junctura.layout.model import Layout
from junctura.studies.moving_block.chain import (
    PROBABILITY,
    Chain,
    State,
    Times,
    Transition,
    read_times,
)
from junctura.studies.moving_block.lines import time_lines
from junctura.studies.moving_block.models import (
    ALWAYS_WORKING,
    CRITICAL,
    REBUILT,
    WORKING,
    WORKING_ON_DEMAND,
)


class SolvedChain(Result, frozen=True, kw_only=True):
    """A chain in the long run, and over time from `start`."""

    variant: str | None
    """None without a layout."""
    start: str
    critical: tuple[str, ...]
    critical_probability: float | None
    """None where no state is called critical."""
    approximate_probability: float | None
    """The paper's short form, λ (1 − p) / μ_d, for its own chain."""
    mean_time_to_critical_h: float | None
    """None if a critical state may never be reached."""
    times_h: tuple[float, ...]
    states: tuple[State, ...]
    transitions: tuple[Transition, ...]


def assess_moving_block_safety(
    layout: Layout | None = None,
    *,
    failure_rate: float | str,
    fail_safe_share: float | str,
    repair_rate: float | str,
    critical_repair_rate: float | str,
    arrival_rate: Given = None,
    service_rate: Given = None,
    resume_share: Given = None,
    time: Times = (),
    variant: str | None = None,
    line: str | None = None,
) -> SolvedChain:
    """Return the probability that train control has an undetected failure.

    Rates are per hour. Any quantity may also be text with a unit.

    Args:
        layout: A layout, whose line gives `arrival_rate` and `service_rate`.
        failure_rate: The rate of failures of every kind.
        fail_safe_share: The share of failures that are detected.
        repair_rate: 1 over the time to repair a detected failure.
        critical_repair_rate: 1 over the time to repair an undetected one.
        arrival_rate: The rate at which trains arrive. Without it, the system is always at work.
        service_rate: 1 over the time to serve a train.
        resume_share: The share of repairs that lead back to work, not to waiting: 1 by default.
        time: The times, in s, at which state probabilities are given: by default 0.1 to 10,000 h.
        variant: The name of a variant: by default `equipped`, or else the last.
        line: An element of the line to study. By default, the most loaded line.

    Returns:
        The steady-state `critical_probability`, the mean time to that state in h, and all `states`.

    Half of the failures go undetected, so the probability is 0.5 / (1 + 0.5 + 0.5):

    >>> rates = {"failure_rate": 1, "repair_rate": 1, "critical_repair_rate": 1}
    >>> round(assess_moving_block_safety(fail_safe_share=0.5, **rates).critical_probability, 3)
    0.25
    """
    settings = Settings()
    figures = {
        "failure": RATE.option("failure-rate", failure_rate),
        "fail-safe": PROBABILITY.option("fail-safe-share", fail_safe_share),
        "repair": RATE.option("repair-rate", repair_rate),
        "critical-repair": RATE.option("critical-repair-rate", critical_repair_rate),
        "resume": 1.0,
    }
    lines = time_lines(layout, variant, line) if layout else None
    if not lines:
        refuse_unused("needs a layout file", variant=variant, line=line)
    if lines or arrival_rate is not None:
        arrivals = lines.chosen.trains_per_h / HOUR_S if lines else None
        services = 1 / lines.chosen.moving_interval_s if lines else None
        figures["arrival"] = settings.read("arrival-rate", RATE, arrival_rate, arrivals)
        figures["service"] = settings.read("service-rate", RATE, service_rate, services)
        figures["resume"] = settings.read("resume-share", PROBABILITY, resume_share, default="1")
        model, work = WORKING_ON_DEMAND, "The system can fail only while it serves a train"
    else:
        refuse_unused("needs an arrival-rate", service_rate=service_rate, resume_share=resume_share)
        model, work = ALWAYS_WORKING, "With no arrival rate, the system is always at work"
    unseen, repair = figures["failure"] * (1 - figures["fail-safe"]), figures["critical-repair"]
    return _solve(
        model.chain(figures),
        WORKING,
        [CRITICAL],
        time,
        name=layout.name if layout else "",
        variant=lines.variant if lines else None,
        approximate=unseen / repair if unseen < repair else None,
        assumptions=(
            *settings.assumptions("every repair leads back to work"),
            Assumption("demand", work),
            REBUILT,
            *(lines.assumptions if lines else ()),
        ),
    )


def solve_chain(path: str | PathLike[str], *, time: Times = ()) -> SolvedChain:
    """Solve a continuous-time Markov chain that is stated in a file.

    Args:
        path: A YAML file of `transitions`, with rates per hour.
        time: The times, in s, at which state probabilities are given: by default 0.1 to 10,000 h.

    Returns:
        The probability of each of the `states` in the long run and over time, and the mean time in
        h to the first `critical` state.

    >>> import junctura, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "chain.yaml")
    ...     _ = path.write_text("transitions: {up: {down: 1}, down: {up: 3}}")
    ...     [round(state.probability, 2) for state in junctura.solve_chain(path).states]
    [0.75, 0.25]
    """
    stated, document = read_chain(Path(path))
    meanings = {state: stated.states.get(state, "") for state in stated.state_ids}
    rates = ((a, b, rate) for a, row in stated.transitions.items() for b, rate in row.items())
    start, assumptions = stated.start or stated.state_ids[0], []
    if not stated.start:
        assumptions.append(Assumption("start", "The chain starts in its first state", (start,)))
    return _solve(
        Chain.of(meanings, rates),
        start,
        list(dict.fromkeys(stated.critical)),
        time,
        name=stated.name or Path(path).stem,
        assumptions=assumptions,
        file=document.file,
    )


def _solve(
    chain: Chain,
    start: str,
    critical: Sequence[str],
    time: Times,
    *,
    name: str,
    assumptions: Sequence[Assumption],
    variant: str | None = None,
    approximate: float | None = None,
    file: str = "",
) -> SolvedChain:
    times_s = read_times(time)
    states = chain.states(start, times_s, file)
    probabilities = [state.probability for state in states if state.id in critical]
    return SolvedChain(
        name=name,
        variant=variant,
        start=start,
        critical=tuple(critical),
        critical_probability=sum(probabilities) if critical else None,
        approximate_probability=approximate,
        mean_time_to_critical_h=chain.mean_time_h(start, critical) if critical else None,
        times_h=tuple(each / HOUR_S for each in times_s),
        states=states,
        transitions=chain.transitions,
        assumptions=tuple(assumptions),
    )

"""A Markov chain's states over time, and the chance of those that are critical."""

from collections.abc import Sequence

from junctura.common.errors import listing
from junctura.common.units import HOUR_S
from junctura.formats.chains import YEAR_S
from junctura.report.page import Cell, Column, Page, Table, first_rows
from junctura.studies.moving_block.chain import State
from junctura.studies.moving_block.safety import SolvedChain

MAX_STATES = 50


def page(result: SolvedChain) -> Page:
    title = f"{result.name}: Markov chain" if result.name else "Safety of moving block"
    return Page(title, [states_table(result.states, result.times_h)], _answer(result))


def sheet(result: SolvedChain) -> Table:
    headings = ["id", "meaning", "probability", *(f"after_{t:g}_h" for t in result.times_h)]
    rows: list[list[Cell]] = [[s.id, s.meaning, s.probability, *s.over_time] for s in result.states]
    return Table("", [Column(heading) for heading in headings], rows)


def states_table(states: Sequence[State], times_h: Sequence[float]) -> Table:
    figures = [Column(f"{time_h:,g} h", 0) for time_h in times_h]
    columns = [Column("state"), Column("meaning"), *figures, Column("long run", 0)]
    rows = (
        (s.id, s.meaning, *(f"{each:#.3g}" for each in s.over_time), f"{s.probability:#.6g}")
        for s in states
    )
    table = Table("The probability of each state, by the time since the start", columns, rows)
    return first_rows(table, MAX_STATES, "states")


def _answer(result: SolvedChain) -> list[str]:
    if result.critical_probability is None:
        return ["List states under `critical` to get their probability and the mean time to them."]
    names = {state.id: state.meaning or state.id for state in result.states}
    critical = listing([f"'{names[state]}'" for state in result.critical], "or")
    chance = f"In the long run, the probability of {critical} is {result.critical_probability:.7g}"
    if result.approximate_probability is not None:
        chance += f"; the paper's short form gives {result.approximate_probability:.7g}"
    if (time_h := result.mean_time_to_critical_h) is None:
        return [f"{chance}. From '{names[result.start]}' it may never be reached."]
    years = time_h * HOUR_S / YEAR_S
    time = f"{time_h:,.6g} h" + (f" ({years:,.4g} years)" if years >= 1 else "")
    return [f"{chance}. From '{names[result.start]}' it is first reached after {time} on average."]

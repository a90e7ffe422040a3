"""How many trains does moving block pass, when only some are fitted and radios fail?"""

from collections.abc import Mapping

from msgspec import Struct, structs

from junctura.common import units
from junctura.common.errors import Assumption, input_error, suggestion
from junctura.common.options import Given, Settings, refuse_unused
from junctura.common.result import Result
from junctura.common.units import HOUR_S, Quantity
from junctura.formats.chains import RATE
from junctura.layout.model import Layout
from junctura.layout.schema.fields import DISTANCE, DURATION, LENGTH, SPEED
from junctura.motion.braking import braking_distance_m
from junctura.motion.equipment import BUILT_IN
from junctura.studies.moving_block.chain import PROBABILITY, State, Times, Transition, read_times
from junctura.studies.moving_block.lines import LineIntervals, time_lines
from junctura.studies.moving_block.models import DECIDING, REBUILT, SERVICE, WAITING, ChainModel

CURVE_STEPS = 20
_POSITIVE_RATE = structs.replace(RATE, positive=True, least=1e-12)
"""A rate that must be above zero, or no train would ever get through."""
_BRAKING = Quantity(units.ACCELERATION, positive=True, least=0.001)


class FittedCapacity(Struct, frozen=True):
    fitted_share: float
    capacity_trains_per_h: float


class Service(Result, frozen=True, kw_only=True):
    """The service chain at one share of fitted trains, and the capacity at every share."""

    variant: str | None
    line: str | None
    """Both are None without a layout."""
    after_fault: str
    fitted_share: float
    capacity_trains_per_h: float
    fixed_interval_s: float
    moving_interval_s: float
    curve: tuple[FittedCapacity, ...]
    times_h: tuple[float, ...]
    states: tuple[State, ...]
    transitions: tuple[Transition, ...]
    lines: tuple[LineIntervals, ...]


def assess_moving_block_service(
    layout: Layout | None = None,
    *,
    fitted_share: Given = None,
    moving_rate: Given = None,
    fixed_rate: Given = None,
    arrival_rate: Given = None,
    decision_rate: Given = None,
    fault_rate: Given = None,
    recovery_rate: Given = None,
    lasting_share: Given = None,
    after_fault: str = "on-sight",
    speed: Given = None,
    braking: Given = None,
    train_length: Given = None,
    margin: Given = None,
    reaction_time: Given = None,
    time: Times = (),
    variant: str | None = None,
    line: str | None = None,
) -> Service:
    """Return the capacity of a line against the share of trains fitted for moving block.

    Rates are per hour. Any quantity may also be text with a unit.

    Args:
        layout: A layout, whose line gives `moving_rate`, `fixed_rate` and `arrival_rate`.
        fitted_share: The share of trains that are fitted: 0.7 by default.
        moving_rate: 1 over the minimum headway in moving block.
        fixed_rate: 1 over the minimum headway in fixed block.
        arrival_rate: The rate at which trains arrive: 6 by default.
        decision_rate: 1 over the time to choose a train's mode: 360 by default.
        fault_rate: The rate of radio faults: 0.5 by default.
        recovery_rate: 1 over the time run on sight after a fault: 6 by default.
        lasting_share: The share of faults that last: 0.3 by default.
        after_fault: How a train goes on after a fault: "on-sight" or "fixed-block".
        speed: In km/h. With `braking` and `train_length`, it can replace `moving_rate`.
        braking: The train's braking rate, in m/s².
        train_length: The train's length, in m.
        margin: The gap left after braking, in m: 100 by default.
        reaction_time: Of system and driver, in s: 12 by default.
        time: The times, in s, at which state probabilities are given: by default 0.1 to 10,000 h.
        variant: The name of a variant: by default `equipped`, or else the last.
        line: An element of the line to study. By default, the most loaded line.

    Returns:
        The capacity in trains per hour, its `curve` over the fitted share, and the `states` of the
        Markov chain.

    >>> round(assess_moving_block_service(moving_rate=20, fixed_rate=10).capacity_trains_per_h, 3)
    14.098
    """
    if after_fault not in SERVICE:
        message, fix = f"after-fault '{after_fault}' is unknown", suggestion(after_fault, SERVICE)
        raise input_error("bad-option", message, fix, element="after-fault")
    train = {
        "speed": speed,
        "braking": braking,
        "train_length": train_length,
        "margin": margin,
        "reaction_time": reaction_time,
    }
    settings, stated = Settings(), dict[str, float]()
    lines = time_lines(layout, variant, line) if layout else None
    if lines:
        refuse_unused("is taken from the layout", **train)
        stated["arrival"] = lines.chosen.trains_per_h / HOUR_S
        stated["fixed"] = 1 / lines.chosen.fixed_interval_s
        stated["moving"] = 1 / lines.chosen.moving_interval_s
    else:
        refuse_unused("needs a layout file", variant=variant, line=line)
        if moving_rate is not None:
            refuse_unused("has no effect beside moving-rate", **train)
        elif any(value is not None for value in train.values()):
            stated["moving"] = 1 / _moving_interval_s(settings, train)
    read = settings.read
    figures = {
        "moving": read("moving-rate", _POSITIVE_RATE, moving_rate, stated.get("moving")),
        "fixed": read("fixed-rate", _POSITIVE_RATE, fixed_rate, stated.get("fixed")),
        "fitted": read("fitted-share", PROBABILITY, fitted_share, default="0.7"),
        "arrival": read(
            "arrival-rate", _POSITIVE_RATE, arrival_rate, stated.get("arrival"), default="6/h"
        ),
        "decision": read("decision-rate", _POSITIVE_RATE, decision_rate, default="360/h"),
        "fault": read("fault-rate", RATE, fault_rate, default="0.5/h"),
        "lasting": read("lasting-share", PROBABILITY, lasting_share, default="0.3"),
    }
    if after_fault == "on-sight":
        figures["recovery"] = read("recovery-rate", _POSITIVE_RATE, recovery_rate, default="6/h")
    else:
        refuse_unused("has no effect where no train runs on sight", recovery_rate=recovery_rate)
    model, times_s = SERVICE[after_fault], read_times(time)
    chain = model.chain(figures)
    shares = (step / CURVE_STEPS for step in range(CURVE_STEPS + 1))
    return Service(
        name=layout.name if layout else "",
        variant=lines.variant if lines else None,
        line=lines.chosen.id if lines else None,
        after_fault=after_fault,
        fitted_share=figures["fitted"],
        capacity_trains_per_h=_capacity(model, figures),
        fixed_interval_s=1 / figures["fixed"],
        moving_interval_s=1 / figures["moving"],
        curve=tuple(FittedCapacity(p, _capacity(model, {**figures, "fitted": p})) for p in shares),
        times_h=tuple(each / HOUR_S for each in times_s),
        states=chain.states(WAITING, times_s),
        transitions=chain.transitions,
        lines=lines.lines if lines else (),
        assumptions=(
            *settings.assumptions("taken as an illustration, not from measurement"),
            REBUILT,
            Assumption("one-train", "Trains are served one at a time, each by its own equipment"),
            *(lines.assumptions if lines else ()),
        ),
    )


def _capacity(model: ChainModel, figures: Mapping[str, float]) -> float:
    service_h = model.chain(figures).mean_time_h(DECIDING, [WAITING])
    return 1 / service_h if service_h else 0.0


def _moving_interval_s(settings: Settings, train: Mapping[str, Given]) -> float:
    read, usual = settings.read, BUILT_IN["moving_block"]
    speed_m_s = read("speed", SPEED, train["speed"])
    braking_m = braking_distance_m(speed_m_s, read("braking", _BRAKING, train["braking"]))
    length_m = read("train-length", LENGTH, train["train_length"])
    margin_m = read("margin", DISTANCE, train["margin"], default=f"{usual.margin_m:g} m")
    reaction_s = read(
        "reaction-time", DURATION, train["reaction_time"], default=f"{usual.reaction_s:g} s"
    )
    return reaction_s + (braking_m + margin_m + length_m) / speed_m_s

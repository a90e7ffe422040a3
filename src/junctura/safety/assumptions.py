"""The assumptions that are shown with a safety plan."""

from collections.abc import Iterator, Sequence

from junctura.common.errors import Assumption, listing
from junctura.common.units import KILOMETRE_M, KILONEWTON_N, KM_H, PER_MILLE, TONNE_KG
from junctura.layout.model import Layout
from junctura.layout.schema.haulage import Safety
from junctura.layout.schema.trains import K10, Locomotive, Train
from junctura.motion.braking import DEFAULT_BRAKING_M_S2
from junctura.motion.train_faults import BRAKE_ADHESION
from junctura.safety.haulage import Haulage, assumed_locomotive, man_riding_trains
from junctura.safety.level import Level
from junctura.safety.wiring import Wiring


def running_assumptions(layout: Layout, haulage: Haulage) -> Iterator[Assumption]:
    if (mismatch_m_s := haulage.services[0].stock.mismatch_m_s) is not None:
        message = (
            f"Speeds are steady: the leader runs at the limit, and the follower {mismatch_m_s:g} "
            f"m/s above it. Traction is not computed"
        )
        yield Assumption("mismatch", message)
        return
    for train in dict.fromkeys(service.haul.train for service in haulage.services):
        yield from _train_assumptions(train, *assumed_locomotive(layout, train))
    yield _spread_assumption(layout.description.safety)
    message = "The file has no substation, so the wire has the rated voltage everywhere"
    if substations := layout.description.substations:
        ohms = sorted({each.resistance * KILOMETRE_M for each in substations.values()})
        message = (
            f"The nearest substation feeds each train as if it ran alone, through "
            f"{' or '.join(f'{each:g}' for each in ohms)} ohm/km"
        )
    yield Assumption("supply", message)


def _train_assumptions(train: Train, name: str, plate: Locomotive | None) -> Iterator[Assumption]:
    if plate is None or train.tractive_effort:
        yield Assumption("forces", "A train with a `tractive_effort` runs by that curve")
        return
    if train.locomotive is None:
        message = (
            f"The train names no locomotive: the {name} is assumed, of "
            f"{plate.mass_kg / TONNE_KG:g} t, with {plate.force_n / KILONEWTON_N:g} kN at "
            f"{plate.speed_m_s / KM_H:g} km/h"
        )
        yield Assumption("default-locomotive", message)
    constants = ("efficiency", "armature_drop", "saturation", "compounding", "adhesion")
    usual = all(getattr(plate, each) == getattr(K10, each) for each in constants)
    values = ", ".join(f"{each.replace('_', ' ')} {getattr(plate, each):g}" for each in constants)
    message = (
        f"Beyond its rating plate, the {name} has {values} "
        f"({'usual values, not measured ones' if usual else 'as the layout sets them'}). Its cars "
        f"roll at {train.resistance / PER_MILLE:g} ‰ and weigh {train.tare_kg / TONNE_KG:g} t empty"
    )
    yield Assumption("locomotive", message)


def _spread_assumption(safety: Safety) -> Assumption:
    message = (
        f"Trains differ by ±{safety.load_spread * 100:g} % in trailing mass and "
        f"±{safety.wheel_spread * 100:g} % in wheel diameter. They start from rest, at full power "
        f"up to the limit on their speedometer, and brake for a lower one"
    )
    return Assumption("spreads", message)


def braking_assumptions(
    layout: Layout, haulage: Haulage, given_m: float | None
) -> Iterator[Assumption]:
    brakes = set()
    for service in haulage.services:
        plate = service.stock.locomotive
        force = f"{DEFAULT_BRAKING_M_S2:g} m/s²"
        if plate:
            force = f"{BRAKE_ADHESION:g} of the locomotive's weight, but at most {force},"
        if plate and plate.brake_force_n:
            force = f"{plate.brake_force_n / KILONEWTON_N:g} kN"
        elif rate := service.haul.train.braking_m_s2:
            force = f"{rate:g} m/s² on the level"
        brakes.add(f"{force} after {(plate or K10).brake_delay_s:g} s")
    how = f"computed, with a margin of {layout.description.safety.braking_margin * 100:g} %,"
    message = (
        f"The braking distance is {how if given_m is None else 'as given. It is checked'} for the "
        f"heaviest train at its highest speed on its steepest fall, braking with "
        f"{listing(sorted(brakes), 'or')}"
    )
    yield Assumption("braking", message)
    if layout.description.safety.man_riding is None and (names := man_riding_trains(layout)):
        message = "Unless `safety` lists its `man_riding`, trains with no payload carry people"
        yield Assumption("man-riding", message, names)


def plan_assumptions(level: Level, wiring: Wiring, stated: Sequence[str]) -> Iterator[Assumption]:
    if stated:
        yield from _stated_assumptions(wiring, stated)
    message = (
        "A train enters its haul only when it is admitted, and meets each section with its head: "
        "the locomotive leads, and no car breaks away"
    )
    if any(haul.ranges[1:] for haul in level.hauls):
        message += (
            ". Other equipment sets and locks the switches, and tells each train's path. Stops to "
            "throw switches by hand are not counted, in any variant"
        )
    if any(each.kind == "opposing" for n in level.neighbours for each in n.meetings):
        message += ". A section does not stop a train that passes it the other way"
    yield Assumption("working", message)
    message = (
        "Trains are due at even intervals, and sections are placed with no time to spare. A train "
        "whose head has passed the end of its haul has left it"
    )
    if any(each.kind == "terminal" for n in level.neighbours for each in n.meetings):
        message += ", except where another haul starts: there it is protected until it leaves"
    yield Assumption("even-intervals", message)
    prices = level.layout.description.safety
    sensor_price, switchgear_price = prices.prices
    message = (
        f"A sensor costs {sensor_price:,g}; a set of switchgear costs "
        f"{switchgear_price:,g} and lasts {prices.switching_life:,.0f} switchings; the "
        f"level works {prices.level_years:g} years of {prices.hours_a_year:,g} h"
    )
    if not prices.has_prices:
        message += (
            ". These are placeholders, so the safer type 1 is the default. With your own prices "
            "under `safety`, the cheaper type is"
        )
    elif None in (prices.sensor_price, prices.switchgear_price):
        message += ". One of the two prices is a placeholder: give both under `safety`"
    yield Assumption("prices", message)
    if any(haul.ranges[1:] for haul in level.hauls):
        yield from (each for each in level.layout.assumptions if each.code == "clearance")


def _stated_assumptions(wiring: Wiring, stated: Sequence[str]) -> Iterator[Assumption]:
    used = dict.fromkeys(control.section for line in wiring.lines for control in line.controls)
    if added := tuple(name for name in used if name not in stated):
        yield Assumption("added-sections", "Hauls that had no section at the start get one", added)
    if idle := tuple(name for name in stated if name not in used):
        message = "Stated sections that no train passes the way they face are not checked"
        yield Assumption("idle-sections", message, idle)

"""Why a plan fails, or calls for care, in words for the designer."""

import math
from collections.abc import Mapping, Sequence

from msgspec import Struct

from junctura.common.errors import listing
from junctura.common.units import KILONEWTON_N, KM_H, PER_MILLE, TONNE_KG
from junctura.motion.forces import StalledError
from junctura.safety.braking import Stopping
from junctura.safety.gaps import SectionRoom, TrainPair
from junctura.safety.guarded import Guarded
from junctura.safety.hauls import Haul
from junctura.safety.placement import CrowdedError, NoPlaceError


class Problem(Struct, frozen=True):
    """One reason for a "no" or for a warning: where it arises, and what would help."""

    code: str
    haul: str
    chainage_m: float | None
    message: str
    fix: str


def cannot_climb(haul: Haul, stall: StalledError, load_spread: float) -> Problem:
    consist, at_m = stall.consist, stall.at_m - haul.move.head_m
    locomotive_kg = consist.drive.locomotive.mass_kg if consist.drive else 0.0
    message = (
        f"A train of {consist.mass_kg / TONNE_KG:,.0f} t stalls {_where(haul, at_m)}, on a "
        f"gradient of {stall.gradient / PER_MILLE:zg} ‰: it needs "
        f"{consist.resistance_n(stall.gradient) / KILONEWTON_N:.1f} kN, and its locomotive gives "
        f"{stall.force_n / KILONEWTON_N:.1f} kN"
    )
    most_kg = consist.mass_kg * stall.force_n / consist.resistance_n(stall.gradient)
    trailing_t = (most_kg - locomotive_kg) / (1 + load_spread) / TONNE_KG
    fixes = [f"haul less than {math.floor(trailing_t):,} t"] * (trailing_t >= 1)
    if not (haul.train.locomotive or haul.train.tractive_effort):
        fixes.append("give the train its own `locomotive` in place of the assumed one")
    else:
        fixes += ["use a heavier locomotive", "ease the gradient", "feed the wire nearer"]
    return Problem("cannot-climb", haul.id, at_m, message, listing(fixes, "or"))


def cannot_stop(haul: Haul, stop: Stopping) -> Problem:
    message = (
        f"The heaviest train cannot stop {_where(haul, stop.at_m)}: the fall of "
        f"{-stop.gradient / PER_MILLE:.3g} ‰ outweighs its brake"
    )
    fix = "state a greater `brake_force`, with braked cars if need be, or lighten the train"
    return Problem("cannot-stop", haul.id, stop.at_m, message, fix)


def overruns(haul: Haul, stop: Stopping, given_m: float) -> Problem:
    message = (
        f"On {haul.id}, the heaviest train needs {stop.distance_m:,.0f} m to stop from "
        f"{stop.speed_m_s / KM_H:.1f} km/h at {stop.gradient / PER_MILLE:z.3g} ‰, more than the "
        f"{given_m:g} m given"
    )
    fix = "leave the braking distance to be computed, or lower the speed"
    return Problem("overruns", haul.id, stop.at_m, message, fix)


def long_braking(haul: Haul, distance_m: float, limit_m: float, load: str) -> Problem:
    message = (
        f"On {haul.id} the braking distance is {math.ceil(distance_m):,} m, over the limit of "
        f"{limit_m:g} m for trains that carry {load}"
    )
    fix = (
        f"lower the speed or brake harder; if your rules allow more, set `max_braking_{load}` "
        f"under `safety`"
    )
    return Problem("long-braking", haul.id, None, message, fix)


def too_slow(haul: Haul, speed_m_s: float, limit_m_s: float) -> Problem:
    message = (
        f"On {haul.id} the assumed locomotive reaches {speed_m_s / KM_H:.0f} of the "
        f"{limit_m_s / KM_H:.0f} km/h allowed, and the plan is not safe for a faster one"
    )
    fix = "give the train its `locomotive`, or use --mismatch to run at the limit"
    return Problem("too-slow", haul.id, None, message, fix)


def weightless(haul: Haul) -> Problem:
    message = f"The cars on {haul.id} weigh nothing, so only the locomotive is counted"
    return Problem("weightless", haul.id, None, message, "give the train a `payload` and a `tare`")


def cannot_restart(haul: Haul, section: str, at_m: float) -> Problem:
    message = (
        f"The heaviest train cannot start again after a stop on {section}, {_where(haul, at_m)}"
    )
    return Problem("cannot-restart", haul.id, at_m, message, "lighten the train, or ease the rise")


def shortened(haul: Haul, section: str, length_m: float) -> Problem:
    message = (
        f"{section} at the start of {haul.id} is only {length_m:.3g} m long: it holds a train at "
        f"rest, but cannot stop one that arrives at speed"
    )
    fix = "start the flow further back from the switch"
    return Problem("cut-short", haul.id, 0.0, message, fix)


def unprotected(haul: Haul, at_m: float, other: Haul) -> Problem:
    message = (
        f"Nothing protects a train that stands {_where(haul, at_m)}, "
        f"{'after its haul' if at_m else 'before it is admitted'}, from those of {other.id}"
    )
    fix = "add the flow that takes it on or brings it there, or let it stand on a track of its own"
    return Problem("unprotected", haul.id, at_m, message, fix)


def too_short(haul: Haul, room: SectionRoom) -> Problem:
    message = (
        f"Haul {haul.id} is {haul.length_m:,.0f} m long, and one section with its exit sensor "
        f"needs {room.spacing_m:,.0f} m"
    )
    return Problem("haul-too-short", haul.id, None, message, "work it with one train at a time")


def gap_runs_out(haul: Haul, chase: TrainPair, room: SectionRoom, at_m: float) -> Problem:
    least_m = chase.least_gap_m()
    falls = f"falls to {least_m:,.0f} m" if least_m > room.train_m else "closes altogether"
    message = (
        f"The gap {falls}, and two sections need {room.gap_m:,.0f} m. It runs out with the "
        f"leader {_where(haul, at_m)}"
    )
    if chase.gaps_m()[1][0] < room.gap_m:
        message = (
            f"On {haul.id} the gap is only {chase.gaps_m()[1][0]:,.0f} m at the start, and two "
            f"sections need {room.gap_m:,.0f} m"
        )
    return Problem("gap-runs-out", haul.id, at_m, message, "run trains further apart")


def no_place(haul: Haul, error: NoPlaceError) -> Problem:
    message = (
        f"Haul {haul.id} needs a section between {error.from_m:,.0f} and {error.to_m:,.0f} m, "
        f"where it or a train stopped on it would foul a switch, a crossing or another section"
    )
    fix = "run trains further apart, or shorten them"
    return Problem("no-place", haul.id, error.from_m, message, fix)


def crowded(haul: Haul, error: CrowdedError) -> Problem:
    message = (
        f"The section {_where(haul, error.at_m)} is shorter than the braking distance, or a train "
        f"stopped on it would foul a switch, a crossing, a two-way track or another section"
    )
    fix = "move that section or the flow that starts there, or plan one flow at a time"
    return Problem("crowded", haul.id, error.at_m, message, fix)


def overloaded(together: Sequence[Guarded], short_loops: bool) -> Problem:
    """The places are guarded by the same sections, so a train holds them all at once."""
    share = max(each.occupancy for each in together)
    message = (
        f"Trains pass {listing([each.place for each in together], most=8)} one at a time, and "
        f"would hold {'them' if together[1:] else 'it'} for {share:.0%} of the working time"
    )
    fix = (
        f"run at least {math.ceil(100 - 100 / share)}% fewer trains there, or add a second "
        f"track or a loop that holds a train and a section"
    )
    if short_loops:
        fix = "lengthen the loops first, as each train now holds the single track on both sides"
    return Problem("overloaded", together[0].hauls[0], None, message, fix)


def stands_too_long(haul: Haul, share: float) -> Problem:
    message = (
        f"Trains would stand {_where(haul, haul.length_m)} for {share:.0%} of the working time"
    )
    fix = "shorten the stop, run fewer trains, or add a second track there"
    return Problem("overloaded", haul.id, haul.length_m, message, fix)


def short_loops(haul: Haul, clear_m: Mapping[str, float], room: SectionRoom) -> Problem:
    loops = listing([f"{track} ({length_m:,.0f} m)" for track, length_m in clear_m.items()])
    message = (
        f"Trains cannot wait for each other in {loops}: a train of {room.train_m:g} m and a "
        f"section of {room.braking_m:g} m need {room.spacing_m:,.0f} m of clear track"
    )
    missing_m = math.ceil(room.spacing_m - min(clear_m.values()))
    fix = f"lengthen the loop{'s' * (len(clear_m) > 2)} by {missing_m} m, or shorten the trains"
    if (spare_m := math.floor(min(clear_m.values()) - room.train_m)) > 0:
        fix += f", or bring the braking distance down to {spare_m} m by speed or `brake_force`"
    return Problem("short-loop", haul.id, None, message, fix)


def passed_through(haul: Haul, section: str, others: Sequence[str]) -> Problem:
    message = (
        f"{section} at the start of {haul.id} lies where trains of {listing(others)} must not be "
        f"stopped, and the sequence table does not switch it for them"
    )
    fix = "feed it also while one of them holds that track, or start the flow on a track of its own"
    return Problem("passed-through", haul.id, 0.0, message, fix)


def collides(haul: Haul, collisions: int) -> Problem:
    message = f"In the replay, {collisions} pairs of trains touched or fouled one switch at once"
    return Problem("collision", haul.id, None, message, "do not build this plan")


def stops_falsely(haul: Haul, stops: int) -> Problem:
    message = f"In the replay, {stops} stops had no cause but a train ahead that ran as it should"
    fix = "put the sections closer together, or run trains further apart"
    return Problem("false-stops", haul.id, None, message, fix)


def can_lock(haul: Haul, sections: Sequence[str], needed: int, stated: int) -> Problem:
    """`needed` and `stated` count the trains of the rounds over these sections."""
    message = (
        f"If trains bunch up, {len(sections)} of them can wait for each other for ever, at "
        f"{listing(sections, most=8)}. The traffic there needs at least {needed}"
    )
    message += f", and the layout's fleets have {stated}" * bool(stated)
    fix = f"let no more than {len(sections) - 1} on to that round at a time"
    if needed >= len(sections):
        fix = (
            f"give trains more places to wait, with more sections or another loop, or run no more "
            f"traffic than {len(sections) - 1} can haul"
        )
    return Problem("gridlock", haul.id, None, message, fix)


def jams(haul: Haul, stuck: int) -> Problem:
    message = f"In the replay, {stuck} trains waited for each other and never got through"
    return Problem("jam", haul.id, None, message, "run fewer trains, or add a passing place")


def _where(haul: Haul, at_m: float) -> str:
    return f"at {at_m:,.0f} m of {haul.id} (track {haul.track_at(at_m)[0].track})"

"""Every study that a layout has data for, gathered for a report."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from msgspec import Struct, structs

from junctura.capacity.pairwise import LIMIT
from junctura.capacity.succession import Succession, costliest_succession
from junctura.common.errors import Assumption, Finding, InputError, input_error, listing
from junctura.common.result import Result
from junctura.layout.document import plain_word
from junctura.layout.model import Layout
from junctura.layout.schema.haulage import Safety
from junctura.motion.equipment import catalogue
from junctura.motion.scenario import prepare, prepare_each
from junctura.safety.plan import plan_safety
from junctura.safety.results import SafetyPlan
from junctura.simulation.playback import Playback, play
from junctura.simulation.simulate import Simulation, simulate
from junctura.studies.capacity import assess
from junctura.studies.compare import Comparison, compare, side_by_side
from junctura.studies.fleet.study import FleetSize, size_fleet
from junctura.studies.hump.study import Shooting, assess_hump
from junctura.studies.improve.study import Improvements, improve
from junctura.studies.moving_block.service import Service, assess_moving_block_service
from junctura.studies.plan.study import Plan, plan
from junctura.studies.sweep.study import Sweep, sweep
from junctura.studies.workload.study import Workload, assess_workload

MAX_TRACKS = 500
MAX_TRAINS = 5_000
"""With more tracks, or more trains in a period, a report has only the pairwise comparison."""
MAX_TRACKS_TO_IMPROVE = 50
"""Each option is a capacity study of its own, and a larger layout has many options."""


class AllStudies(Struct, frozen=True, kw_only=True):
    """A study that was left out is None, and the assumptions say why."""

    comparison: Comparison
    succession: Succession | None = None
    sweep: Sweep | None = None
    plan: Plan | None = None
    simulation: Simulation | None = None
    fleet: FleetSize | None = None
    safety: SafetyPlan | None = None
    improvements: Improvements | None = None
    hump: Shooting | None = None
    moving_block: Service | None = None
    workload: Workload | None = None
    playbacks: Sequence[Playback] = ()
    failures: Mapping[str, Finding] = {}
    """Why a study that had its data could not be finished."""
    assumptions: tuple[Assumption, ...]


class Need(Struct, frozen=True):
    """What a layout must state, or a study would rest on defaults alone."""

    data: str
    met: Callable[[Layout], bool]


class Study(Struct, frozen=True):
    title: str
    command: str
    run: Callable[[Layout], Result]
    need: Need | None = None
    can_fail: bool = False
    """If it cannot be finished, that is a verdict on the layout and not just an omission."""
    max_tracks: int | None = None
    """Where that is fewer than for the other studies."""

    def lacks(self, layout: Layout) -> str | None:
        return self.need.data if self.need and not self.need.met(layout) else None


def _has_haulage(layout: Layout) -> bool:
    stated = layout.description
    named = any(train.locomotive for train in stated.trains.values())
    parts = stated.locomotives or stated.substations or stated.safety_sections
    return bool(parts) or named or stated.safety != Safety()


def _has_rounds(layout: Layout) -> bool:
    """Without `fleets`, nothing says how long a train stays beyond a boundary."""
    if not _stated_trains(layout):
        return False
    traffic = (track := layout.as_in(layout.variant(None)[0])).description.traffic
    if not traffic.fleets and any(track.is_boundary(f.destination) for f in traffic.flows.values()):
        return False
    scenario = prepare(layout)
    return bool(scenario.tonnes and (traffic.fleets or scenario.flows.rounds))


def _has_moving_block(layout: Layout) -> bool:
    moving = {plain_word(name) for name, kind in catalogue(layout).items() if kind.is_moving_block}
    variants = layout.description.variants.values()
    used = (
        name for each in variants for name in (each.equipment, each.lines, *each.areas.values())
    )
    return any(plain_word(name) in moving for name in used if name)


def _has_dispatching(layout: Layout) -> bool:
    stated = layout.description
    return bool(stated.districts or (stated.level_crossings and _stated_trains(layout)))


def _stated_trains(layout: Layout) -> float:
    flows = layout.as_in(layout.variant(None)[0]).description.traffic.flows
    return sum(flow.trains for flow in flows.values())


def _plan_safety(layout: Layout) -> SafetyPlan:
    """Refuse a plan that failed before any train ran: it has only its reason to show."""
    result = plan_safety(layout)
    if not result.hauls:
        raise input_error(
            result.problems[0].code, result.problems[0].message, result.problems[0].fix
        )
    return result


_TRAFFIC = Need("trains under `traffic`", lambda layout: _stated_trains(layout) > 0)

STUDIES: Mapping[str, Study] = {
    "comparison": Study("the comparison", "compare", compare),
    "succession": Study(
        "the blocking-time stairways", "draw --figure stairways", costliest_succession
    ),
    "sweep": Study("the sweep of speed", "sweep", sweep),
    "plan": Study("the equipment plan", "plan", plan, _TRAFFIC),
    "simulation": Study(
        "the simulation", "simulate", partial(simulate, periods=1, graph=True), _TRAFFIC
    ),
    "fleet": Study(
        "the fleet study",
        "fleet",
        size_fleet,
        Need("`fleets` and a `payload`", _has_rounds),
        can_fail=True,
    ),
    "safety": Study(
        "the safety plan",
        "safety",
        _plan_safety,
        Need("a locomotive or `safety`", _has_haulage),
        can_fail=True,
    ),
    "improvements": Study(
        "the improvements", "improve", improve, _TRAFFIC, max_tracks=MAX_TRACKS_TO_IMPROVE
    ),
    "hump": Study(
        "the hump study",
        "hump",
        assess_hump,
        Need("`retarders`", lambda layout: bool(layout.description.retarders)),
        can_fail=True,
    ),
    "moving_block": Study(
        "the moving-block study",
        "moving-block service",
        assess_moving_block_service,
        Need("a variant with moving block", _has_moving_block),
    ),
    "workload": Study(
        "the workload study",
        "workload",
        assess_workload,
        Need("`districts`, or `level_crossings` and traffic", _has_dispatching),
    ),
}
"""By the field of `AllStudies` that each one fills."""


def run_all_studies(layout: Layout) -> AllStudies:
    """Compare the variants, and run each further study that is quick and has its data."""
    omissions, failures = [], {}
    results: dict[str, Any] = {"comparison": compare_for_report(layout)}
    lacking = {name: data for name, study in STUDIES.items() if (data := study.lacks(layout))}
    for name, study in STUDIES.items():
        if name in results or name in lacking:
            continue
        if size := _too_large(layout, study.max_tracks):
            omissions.append(_left_out(study, f"{size}; use `junctura {study.command}`"))
            continue
        try:
            results[name] = study.run(layout)
        except InputError as error:
            omissions.append(_left_out(study, error.findings[0].message))
            if study.can_fail:
                failures[name] = error.findings[0]
    playbacks, unplayed = _playbacks(layout)
    assumptions = (*_assumed(results), *omissions, *unplayed, *_no_data(lacking))
    return AllStudies(**results, playbacks=playbacks, failures=failures, assumptions=assumptions)


def run_study(layout: Layout, name: str) -> Result:
    """Run one of `STUDIES` as the report does, however large the layout."""
    study = STUDIES[name]
    if data := study.lacks(layout):
        message = f"{study.title} needs {data}, which the layout lacks"
        fix = f"add that, or see what `junctura {study.command}` can do without it"
        raise input_error("no-data", message, fix, file=layout.document.file)
    return study.run(layout)


def compare_for_report(layout: Layout) -> Comparison:
    """Compare the variants; those of a large layout by the pairwise model alone."""
    if not (size := _too_large(layout)):
        return compare(layout)
    message = f"The report leaves out random and best order: {size}; use `junctura compare`"
    results = [assess(each, LIMIT) for each in prepare_each(layout, layout.variant_names)]
    whole = side_by_side(layout.name, layout.variant_names, results)
    return structs.replace(whole, assumptions=(*whole.assumptions, Assumption("left-out", message)))


def _playbacks(layout: Layout) -> tuple[Sequence[Playback], Sequence[Assumption]]:
    if size := _too_large(layout):
        reason = f"{size}; use `junctura simulate`"
    else:
        try:
            return play(layout, layout.variant_names)
        except InputError as error:
            reason = error.findings[0].message
    return (), [Assumption("left-out", f"The report leaves out the replay: {reason}")]


def _too_large(layout: Layout, max_tracks: int | None = None) -> str | None:
    if (tracks := len(layout.tracks)) > min(MAX_TRACKS, max_tracks or MAX_TRACKS):
        return f"with {tracks:,} tracks it would take too long"
    if (trains := _stated_trains(layout)) > MAX_TRAINS:
        return f"with {trains:,.0f} trains it would take too long"
    return None


def _left_out(study: Study, reason: str) -> Assumption:
    return Assumption("left-out", f"The report leaves out {study.title}: {reason.rstrip('.')}")


def _no_data(lacking: Mapping[str, str]) -> Sequence[Assumption]:
    wants = [f"{STUDIES[name].title} (needs {data})" for name, data in lacking.items()]
    message = f"The layout has no data for {listing(wants, 'or', len(STUDIES))}"
    return [Assumption("no-data", message)] if wants else []


def _assumed(results: Mapping[str, Result]) -> Iterator[Assumption]:
    """Yield each assumption once. One that the comparison does not share names its study."""
    seen = set[Assumption]()
    for name, result in results.items():
        whose = "" if name == "comparison" else f"In {STUDIES[name].title}: "
        for each in result.assumptions:
            if each not in seen:
                seen.add(each)
                yield structs.replace(each, message=whose + each.message)

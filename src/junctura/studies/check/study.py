"""Is the layout sound?"""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct, structs

from junctura.common.errors import Finding, InputError
from junctura.common.result import Result
from junctura.interlocking.rounds import fleet_faults
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.motion.blocking_times import Timing
from junctura.motion.exclusion import Reservations
from junctura.motion.scenario import Scenario, prepare
from junctura.motion.train_faults import train_warnings
from junctura.studies.check.review import review, review_assumptions

_LEVELS = ("error", "warning", "note")


class Counts(Struct, frozen=True):
    """Single and double slips count as crossings. All signals count, but no assumed detector."""

    switches: int = 0
    crossings: int = 0
    signals: int = 0
    detectors: int = 0
    sections: int = 0
    tracks: int = 0
    stations: int = 0


class Review(Result, frozen=True, kw_only=True):
    passed: bool
    """True when there is no error; there may be warnings."""
    counts: Counts
    findings: tuple[Finding, ...]


def check(layout: Layout) -> Review:
    """Check the design of a layout and of each of its variants.

    Args:
        layout: The layout.

    Returns:
        The `counts` of its elements, and the `findings`, errors first. `passed` is true if there is
        no error.

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> counts = junctura.check(junction).counts
    >>> counts.switches, counts.crossings, counts.signals
    (6, 1, 8)
    """
    description = layout.description
    roles = Counter(NODE_KINDS[node.kind].role for node in description.nodes.values())
    counts = Counts(
        switches=roles["switch"],
        crossings=roles["crossing"],
        signals=len(description.signals),
        detectors=len(description.detectors),
        sections=len(layout.section_ids),
        tracks=len(layout.tracks),
        stations=len(description.stations),
    )
    design = review(layout)
    findings = dict.fromkeys((*layout.findings, *design, *_variant_findings(layout, design)))
    ordered = sorted(findings, key=lambda finding: _LEVELS.index(finding.level))
    return Review(
        name=layout.name,
        passed=not any(finding.level == "error" for finding in findings),
        counts=counts,
        findings=tuple(ordered),
        assumptions=(*layout.assumptions, *review_assumptions(layout)),
    )


def review_of_error(name: str, error: InputError) -> Review:
    """Return the review of a file that could not be loaded at all."""
    return Review(name=name, passed=False, counts=Counts(), findings=error.findings)


def _variant_findings(layout: Layout, design: list[Finding]) -> Iterator[Finding]:
    """Yield the errors of each variant, and the faults of design that its changes bring."""
    description = layout.description
    if not (description.variants or description.traffic.flows or description.equipment):
        return
    known = {(finding.code, finding.element) for finding in design}
    for name in layout.variant_names:
        try:
            scenario = prepare(layout, name)
            changed = scenario.layout
            yield from (
                *fleet_faults(changed),
                *scenario.flows.warnings,
                *_train_findings(scenario),
            )
        except InputError as error:
            yield from error.findings
            continue
        for finding in review(changed) if changed is not layout else ():
            if (finding.code, finding.element) not in known:
                yield structs.replace(finding, message=f"in variant {name}, {finding.message}")


def _train_findings(scenario: Scenario) -> Iterator[Finding]:
    """Yield each train that cannot climb, cannot start again or cannot stop."""
    if scenario.flows.assumed:
        return
    reserved = Reservations(scenario)
    for flow, path in zip(reserved.flows, reserved.paths, strict=True):
        try:
            yield from train_warnings(scenario.layout, Timing(flow, path, reserved.plan))
        except InputError as error:
            yield from error.findings

"""The review of a layout."""

from collections import Counter

from junctura.common.errors import Finding, listing
from junctura.report.data import records_table
from junctura.report.page import Lines, Page, Table
from junctura.report.words import counted
from junctura.studies.check.study import Review

MAX_OF_A_KIND = 20


def page(review: Review) -> Page:
    counts = review.counts
    held = (
        counted(counts.tracks, "track"),
        counted(counts.switches, "switch", "switches"),
        counted(counts.crossings, "crossing"),
        counted(counts.signals, "signal"),
        counted(counts.detectors, "detector"),
        counted(counts.sections, "section"),
    )
    levels = Counter(finding.level for finding in review.findings)
    tally = (
        ", ".join(counted(count, level) for level, count in levels.items()) or "nothing to report"
    )
    verdict = "The layout passes" if review.passed else "The layout is refused"
    holds = f" It has {listing(held)}." * bool(counts.tracks)
    return Page(review.name, _findings(review), [f"{verdict}: {tally}.{holds}"])


def sheet(review: Review) -> Table:
    return records_table(review.findings, Finding.__struct_fields__)


def _findings(review: Review) -> list[Lines]:
    seen: Counter[str] = Counter()
    lines = []
    for finding in review.findings:
        seen[finding.code] += 1
        if seen[finding.code] <= MAX_OF_A_KIND or finding.level == "error":
            lines += finding.lines()
    for code, count in seen.items():
        if count > MAX_OF_A_KIND and review.passed:
            lines.append(f"{count - MAX_OF_A_KIND:,} more of the kind {code}; --format csv has all")
    return [Lines(lines)] if lines else []

"""Shots from the last retarder, and what the buffers must bear."""

from junctura.common.errors import listing
from junctura.common.units import KM_H
from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table, first_rows
from junctura.studies.hump.shots import Range, Shot
from junctura.studies.hump.study import Shooting, hardest, range_of

MAX_SHOTS = 200


def page(result: Shooting) -> Page:
    worst = hardest(result.shots)
    yard = worst.track is not None
    tables = [_shots(result), _ranges(result)] if yard else [_outcomes(worst)]
    title = f"{result.name}: target shooting" if result.name else "Target shooting"
    answer = [_verdict(result, worst), *_too_steep(result), _cure(result, worst)]
    return Page(title, [*tables, _causes(worst)], answer)


def sheet(result: Shooting) -> Table:
    return records_table(result.shots, Shot.__struct_fields__)


def _shots(result: Shooting) -> Table:
    columns = [
        Column("track"),
        Column("roller"),
        Column("fill %", 0),
        Column("shot m", 0),
        Column("release", 2),
        Column("error m", 3),
        Column("impact", 2),
        Column("short %", 1),
        Column("safe %", 1),
        Column("hard %", 1),
        Column(""),
    ]
    rows = (
        (
            shot.track,
            shot.roller,
            100 * (shot.fill or 0),
            shot.distance_m,
            shot.release_speed_m_s,
            shot.error_m,
            shot.required_impact_speed_m_s,
            100 * shot.short_share,
            100 * shot.safe_share,
            100 * shot.hard_share,
            "speeds up" if shot.speeds_up else "",
        )
        for shot in result.shots
    )
    note = "Release and impact are speeds in m/s; impact is the worst case."
    return first_rows(Table("", columns, rows, note), MAX_SHOTS, "shots")


def _ranges(result: Shooting) -> Table:
    columns = [Column("track"), Column("retarder"), Column("roller"), Column("m", 0), Column("")]
    rows = (
        (r.track, r.retarder, r.roller, r.longest_shot_m, "whole track" if r.reaches_end else "")
        for r in result.ranges
    )
    title = f"The longest shot for {_speed(result.allowed_impact_speed_m_s)}"
    return first_rows(Table(title, columns, rows), MAX_SHOTS, "rows")


def _outcomes(shot: Shot) -> Table:
    rows = [
        ("stop short", 100 * shot.short_share),
        ("couple safely", 100 * shot.safe_share),
        ("hit too hard", 100 * shot.hard_share),
    ]
    note = (
        f"Their errors run from {shot.least_error_m:.3f} to {shot.greatest_error_m:.3f} m, with a "
        f"standard deviation of {shot.standard_deviation_m:.3f} m."
    )
    return Table("", [Column("wagons that"), Column("share %", 1)], rows, note)


def _causes(shot: Shot) -> Table:
    shares = {
        "release speed": shot.retarder_share,
        "resistance": shot.resistance_share,
        "distance": shot.distance_share,
    }
    rows = [(cause, share * shot.error_m, 100 * share) for cause, share in shares.items()]
    columns = [Column("error in"), Column("energy height m", 3), Column("share %", 1)]
    return Table("The error of the hardest shot" if shot.track else "", columns, rows)


def _too_steep(result: Shooting) -> list[str]:
    steep = [shot for shot in result.shots if shot.speeds_up]
    if not steep:
        return []
    tracks = list(dict.fromkeys(shot.track for shot in steep if shot.track))
    where = f"on {listing(tracks)} the fall" if tracks else "the fall"
    fastest_m_s = max(shot.arrival_speed_m_s for shot in steep)
    return [
        f"Warning: {where} is steeper than the resistance, so wagons speed up: with no error at "
        f"all they arrive at up to {_speed(fastest_m_s)}."
    ]


def _verdict(result: Shooting, shot: Shot) -> str:
    which = "A wagon"
    if shot.track:
        which = f"The hardest shot, roller {shot.roller} into {shot.track} at {shot.fill:.0%} full,"
    safe = shot.required_impact_speed_m_s <= result.allowed_impact_speed_m_s
    return (
        f"{which} can hit at {_speed(shot.required_impact_speed_m_s)}, "
        f"{'within' if safe else 'above'} the {_speed(result.allowed_impact_speed_m_s)} allowed. "
        f"It is released at {_speed(shot.release_speed_m_s)} to roll {shot.distance_m:,.0f} m, "
        f"with an error of {shot.error_m:.3f} m in energy height."
    )


def _cure(result: Shooting, shot: Shot) -> str:
    reach = _reach(range_of(shot, result.ranges))
    if shot.retarder_accuracy_m_s is not None:
        return (
            f"The buffers allow an error of {shot.allowed_error_m:.3f} m, so this shot needs a "
            f"retarder accurate to {shot.retarder_accuracy_m_s:.2f} m/s. With the present one, "
            f"{reach}."
        )
    if shot.required_impact_speed_m_s > result.allowed_impact_speed_m_s:
        return f"Not even an exact retarder makes this shot safe. With the present one, {reach}."
    return f"With the present retarder, {reach}."


def _reach(reach: Range) -> str:
    if reach.reaches_end:
        return "no shot is too long"
    return (
        f"the longest safe shot is {reach.longest_shot_m:,.0f} m"
        if reach.longest_shot_m
        else "no shot is safe"
    )


def _speed(speed_m_s: float) -> str:
    return f"{speed_m_s:.2f} m/s ({speed_m_s / KM_H:.1f} km/h)"

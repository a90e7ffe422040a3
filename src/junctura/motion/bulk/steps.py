"""The steps in which many paths are granted, as columns."""

import numpy as np
from msgspec import Struct

from junctura.motion.blocks import Zoning
from junctura.motion.bulk.arrays import Flags, Floats, Indices, Marks, changes, closing
from junctura.motion.bulk.covers import Covers, Posts, Stretches, Visits


class Steps(Struct, frozen=True):
    """A row for each step of each path, in the order of travel. `starts` finds a point's step."""

    starts: Marks
    path: Indices
    stop_m: Floats
    area: Indices
    switches: Flags
    at_edge: Flags
    at_assumed_block: Flags


def find_steps(
    ranges: Stretches, covers: Covers, visits: Visits, posts: Posts, zoning: Zoning
) -> Steps:
    """Cut the paths at the signals that their equipment sees, and at the edges that none guards."""
    sees = np.array([kind.signals for kind in zoning.equipment])[visits.area]
    is_junction = np.array([area.kind == "junction" for area in zoning.areas.areas])[visits.area]
    guarded, guard = _guards(covers, visits, posts, np.flatnonzero(sees & is_junction))
    signalled, own = _own_posts(ranges, covers, visits, posts, sees)
    numbers = np.arange(len(visits.area))
    is_guarded = np.isin(numbers, guarded)
    # A route that is set by a signal runs on beyond the junction, to the next signal.
    by_signal = is_junction & (is_guarded | np.isin(numbers, signalled))
    runs_on = sees & ~is_junction & np.roll(by_signal, 1) & ~changes(visits.path)
    opened = np.flatnonzero(~(is_guarded | runs_on))

    visit, post = np.concatenate([opened, guarded, signalled]), np.concatenate([guard, own])
    edge_m = covers.from_m[visits.first[opened]]
    from_m = np.concatenate([edge_m, posts.border_m[post]])
    stop_m = np.concatenate([edge_m, posts.at_m[post]])
    is_assumed = np.concatenate([np.zeros(len(opened), dtype=bool), posts.is_assumed[post]])
    # Of the steps that begin at one point, the last one counts.
    kept = np.lexsort((visit, from_m, visits.path[visit]))
    kept = kept[closing(changes(visits.path[visit[kept]], from_m[kept]))]
    path, area = visits.path[visit[kept]], visits.area[visit[kept]]
    starts = Marks(path, from_m[kept])
    switches = np.isin(np.arange(len(kept)), starts.before(*_switches(ranges, covers)))
    return Steps(starts, path, stop_m[kept], area, switches, kept < len(opened), is_assumed[kept])


def _guards(
    covers: Covers, visits: Visits, posts: Posts, junctions: Indices
) -> tuple[Indices, Indices]:
    """Return those of these visits that a main signal guards, and the post of each."""
    last_main = np.flatnonzero(closing(changes(posts.part)) & posts.is_main)
    approach = covers.part[visits.first[junctions]]
    guarded = np.isin(approach, posts.part[last_main])
    return junctions[guarded], last_main[posts.part[last_main].searchsorted(approach[guarded])]


def _own_posts(
    ranges: Stretches, covers: Covers, visits: Visits, posts: Posts, sees: Flags
) -> tuple[Indices, Indices]:
    """Return the visit and the post of each signal that stands in an area that sees it."""
    entries = Marks(visits.path, covers.from_m[visits.first])
    visit = entries.before(ranges.path[posts.part], posts.border_m)
    first, last = visits.first[visit], visits.last[visit]
    passed = (covers.part[first] <= posts.part) & (posts.part <= covers.part[last])
    own = np.flatnonzero(sees[visit] & passed & (posts.border_m < covers.to_m[last]))
    return visit[own], own


def _switches(ranges: Stretches, covers: Covers) -> tuple[Indices, Floats]:
    """Return the path of each switch that is passed, and where on it the switch's zone begins."""
    passed = closing(changes(covers.part)) & ranges.ends_at_switch[covers.part]
    return covers.path[passed], covers.from_m[passed]

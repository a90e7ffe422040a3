"""Routes and conflicts on random layouts of every node kind, against the plain walk."""

import random
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import junctura
from junctura.interlocking.rings import ring_signals
from support.generated import tangles
from support.layouts import layout_of
from support.reference import Reference

UNCAPPED = 1_000


def signature(entry, exit, length, switches, tracks):
    return entry, exit, length, tuple(switches.items()), tuple(tracks)


def signatures(layout, **options):
    routes = junctura.find_routes(layout, **options).routes
    return {r.id: signature(r.entry, r.exit, r.length_m, r.switches, r.tracks) for r in routes}


@settings(max_examples=150)
@given(tangles())
def test_sections_routes_and_conflicts_equal_the_reference(plan):
    reference = Reference(plan)
    assume(not reference.has_plain_ring())
    section_of = reference.sections()
    held = {signature(*r[:5]): {section_of[item] for item in r[5]} for r in reference.routes()}
    layout = layout_of(plan | {"signals_complete": True})

    found = signatures(layout, alternatives=UNCAPPED)
    table = junctura.find_conflicts(layout, alternatives=UNCAPPED)

    assert junctura.check(layout).counts.sections == len(set(section_of.values()))
    assert Counter(found.values()) == Counter(held.keys())
    assert {frozenset((found[c.a], found[c.b])): len(c.shared) for c in table.conflicts} == {
        frozenset((a, b)): len(held[a] & held[b])
        for a, b in combinations(held, 2)
        if held[a] & held[b]
    }


@given(tangles(most_nodes=9))
def test_the_cap_keeps_the_shortest_ways_and_only_real_ones(plan):
    layout = layout_of(plan)
    every = list(signatures(layout, alternatives=UNCAPPED).values())

    kept = list(signatures(layout, alternatives=2).values())

    assert set(kept) <= set(every)
    for ends in {route[:2] for route in every}:
        lengths = [sorted(r[2] for r in routes if r[:2] == ends) for routes in (every, kept)]
        assert lengths[1][:2] == lengths[0][:2]


@settings(max_examples=150)
@given(tangles())
def test_signals_are_assumed_just_where_a_walk_finds_a_ring_or_balloon(plan):
    layout = layout_of(plan)
    segments = layout.segments

    def is_open(index):
        signals = segments[index].signals + segments[index ^ 1].signals
        return not segments[index].barred and all(each.kind != "main" for each in signals)

    def leads_round(path, closed):
        last, first = segments[path[-1]], segments[path[0]]
        onward = [turn.segment for turn in last.turns]
        # A balloon comes back to where it began, and can go on into the track that it came from.
        stems = {turn.segment for turn in segments[first.opposite].turns}
        is_balloon = last.end != first.start and stems.intersection(onward)
        return bool(path[0] in onward or is_balloon) or any(
            leads_round([*path, n], closed)
            for n in onward
            if is_open(n) and n not in closed and n not in path
        )

    def on_any(closed):
        starts = (n for n in range(len(segments)) if is_open(n) and n not in closed)
        return any(leads_round([n], closed) for n in starts)

    assumed = ring_signals(layout)

    assert bool(assumed) == on_any(())
    assert not on_any(assumed)
    if not assumed:
        assert signatures(layout) == signatures(layout.changed({"signals_complete": True}))


def disguised(plan, seed):
    """The same layout with its tracks renamed, all parts reordered and some tracks flipped."""
    chance = random.Random(seed)

    def shuffled(part):
        return dict(chance.sample(list(part.items()), len(part)))

    names = {name: f"track {n}.x" for n, name in enumerate(shuffled(plan["tracks"]))}
    flipped = {n for n, t in plan["tracks"].items() if not t["one_way"] and chance.random() < 0.5}

    def moved(point):
        point = dict(point)
        if point["track"] in flipped:
            point["offset"] = plan["tracks"][point["track"]]["length"] - point["offset"]
            if "facing" in point:
                point["facing"] = "backward" if point["facing"] == "forward" else "forward"
        return point | {"track": names[point["track"]]}

    tracks = {
        names[name]: track | ({"from": track["to"], "to": track["from"]} if name in flipped else {})
        for name, track in plan["tracks"].items()
    }
    points = {
        part: {k: moved(v) for k, v in plan[part].items()} for part in ("signals", "detectors")
    }
    parts = {"nodes": plan["nodes"], "tracks": tracks, **points}
    return {name: shuffled(part) for name, part in parts.items()}


@given(tangles(), st.integers())
def test_renaming_reordering_and_flipping_tracks_changes_no_result(plan, seed):
    assume(not Reference(plan).has_plain_ring())

    def results(layout):
        routes = {name: r[:4] for name, r in signatures(layout, alternatives=2).items()}
        table = junctura.find_conflicts(layout, alternatives=2)
        conflicts = [(c.a, c.b, c.kind, len(c.shared)) for c in table.conflicts]
        rows = junctura.compare(layout).variants
        return routes, conflicts, [area.utilisation for row in rows for area in row.areas]

    *tables, loads = results(layout_of(plan))
    *other_tables, other_loads = results(layout_of(disguised(plan, seed)))

    assert other_tables == tables
    assert other_loads == pytest.approx(loads)

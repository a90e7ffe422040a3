"""What makes large layouts quick changes no answer, or says that it does."""

import json
from itertools import combinations

import pytest

from junctura import find_conflicts, find_routes
from junctura.interlocking import conflicts, pairs, routes
from junctura.interlocking import sparse as products
from junctura.report.data import csv_chunks
from junctura.report.views import conflicts as view
from support.generated import ladder, line_of_loops, signal, track
from support.layouts import LAYOUTS, layout_of, refused
from support.throat import throat

ONE_WAY = {
    "nodes": {"a": {"kind": "boundary"}, "b": {"kind": "boundary"}},
    "tracks": {"t": track("a", "b", 100, one_way=True)},
}
ODD_IDS = line_of_loops(1)
ODD_IDS["signals"] |= {
    '=Ж, "%b"': signal("line0", 50, overlap=3000),
    "<pairs>": signal("line1", 900),
}


@pytest.mark.parametrize(("at_once", "dense_share"), [(50, 0), (50, 2), (10**6, 2)])
def test_blocks_of_any_size_dense_or_sparse_give_the_same_pairs(monkeypatch, at_once, dense_share):
    layout = layout_of(throat(tracks=4, columns=3))
    expected = list(find_conflicts(layout, flank=True).conflicts)

    monkeypatch.setattr(products, "PAIRS_AT_ONCE", at_once)
    monkeypatch.setattr(products, "DENSE_AT_ONCE", at_once)
    monkeypatch.setattr(pairs, "NAMES_AT_ONCE", at_once)
    monkeypatch.setattr(products, "DENSE_SHARE", dense_share)
    monkeypatch.setattr(products, "DENSE_STEPS", 1000 * dense_share)

    assert len(expected) > 100
    assert list(find_conflicts(layout, flank=True).conflicts) == expected


@pytest.mark.parametrize("plan", [throat(tracks=4, columns=3), ODD_IDS, ONE_WAY])
def test_streamed_json_and_csv_are_what_the_plain_writers_give(
    cli, cli_json, tmp_path, monkeypatch, plan
):
    monkeypatch.setattr(products, "PAIRS_AT_ONCE", 50)
    (file := tmp_path / "plan.json").write_text(json.dumps(plan | {"name": "plan"}))
    table = find_conflicts(layout_of(plan | {"name": "plan"}))

    assert cli_json("conflicts", file) == table.to_dict()
    assert cli("conflicts", file, "--format", "csv").stdout_bytes == b"".join(
        csv_chunks(view.sheet(table))
    )


def test_where_ways_explode_everywhere_only_the_shortest_are_kept_unless_told(monkeypatch):
    monkeypatch.setattr(routes, "MAX_CAPPED_TURNS", 100)
    layout = layout_of(ladder(12) | {"signals": {"S": signal("f0", 50)}})

    untold, told = find_routes(layout), find_routes(layout, alternatives=16)

    shortest = {route.id: route for route in told.routes}
    assert all(route == shortest[route.id] for route in untold.routes)
    assert [route.entry for route in untold.routes] == [
        "S",
        "S",
        "east0",
        "east1",
        "west0",
        "west1",
    ]
    assert "only the shortest path" in untold.assumptions[0].message
    assert len(told.routes) > 100


def test_long_routes_share_what_their_sections_say_in_blocks_of_bounded_size(monkeypatch):
    monkeypatch.setattr(products, "DENSE_AT_ONCE", 1)
    monkeypatch.setattr(pairs, "NAMES_AT_ONCE", 5_000)
    layout = layout_of(ladder(10))
    sections = {route.id: set(route.sections) for route in find_routes(layout).routes}

    found = find_conflicts(layout).conflicts

    assert len(sections) > 64
    assert {(each.a, each.b): list(each.shared) for each in found} == {
        (a, b): sorted(sections[a] & sections[b])
        for a, b in combinations(sections, 2)
        if sections[a] & sections[b]
    }
    assert max(sum(map(len, shared.values)) for *_, shared in found.blocks()) < 5_000


def test_alternatives_have_an_upper_limit(cli):
    result = cli("conflicts", LAYOUTS / "passing-loops.yaml", "--alternatives", 1001)

    assert (result.exit_code, "from 1 to 1,000" in result.stderr) == (1, True)


def test_more_pairs_than_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr(conflicts, "MAX_PAIRS", 10)

    assert "more than 10 pairs" in refused(find_conflicts, layout_of(line_of_loops(2)))[0].message


def test_a_picture_comes_beside_the_pairs(cli_json, tmp_path):
    (file := tmp_path / "plan.json").write_text(json.dumps(line_of_loops(1)))

    assert cli_json("conflicts", file, "--plot", tmp_path / "grid.svg") == cli_json(
        "conflicts", file
    )
    assert "<svg" in (tmp_path / "grid.svg").read_text()

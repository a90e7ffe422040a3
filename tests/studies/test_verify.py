"""Stated routes, sections and conflicts, and tables as people type them, against the track."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from junctura import InputError, check, find_conflicts, find_routes
from junctura.studies.verify.study import verify
from support.damage import damaged
from support.generated import ladder, signal, tangles, track
from support.layouts import layout_of, refused

#         A>   1      C>   2      E>
# west ----+---+-------+---+-------+---- east
#               \         /
#                +-----+-+     <F
#                     D>
PLAN = {
    "nodes": {
        "west": {"kind": "boundary"},
        "east": {"kind": "boundary"},
        "W1": {"kind": "switch", "hand": "right"},
        "w_0815": {"kind": "switch", "name": "2"},
    },
    "tracks": {
        "in": track("west", "W1.toe", 500),
        "main": track("W1.straight", "w_0815.straight", 400),
        "loop": track("W1.diverging", "w_0815.diverging", 410),
        "out": track("w_0815.toe", "east", 500),
    },
    "signals": {
        "A": signal("in", 400, name="Świt"),
        "C": signal("main", 350),
        "D": signal("loop", 350),
        "E": signal("out", 400),
        "F": signal("out", 100, "backward"),
    },
    "detectors": {
        name: {"track": on, "offset": offset}
        for name, on, offset in [
            ("dA", "in", 400),
            ("dC", "main", 350),
            ("dD", "loop", 350),
            ("dF", "out", 100),
        ]
    },
}
STATION = layout_of(PLAN)
CLEAN = "id,entry,exit,switches\n1,A,C,W1 straight\n2,A,D,W1 diverging\n"
CLEAN += "3,F,west,W1 diverging; 2 diverging\n"


def verified(layout=STATION, sections=None, **routes):
    return verify(layout.changed({"stated": {"routes": routes, "sections": sections or {}}}))


def route(entry, exit, **switches):
    return {"entry": entry, "exit": exit, "switches": switches}


def reasons(differences):
    return {each.id: each.reason for each in differences}


@pytest.fixture
def table(tmp_path):
    def run(content, **options):
        (path := tmp_path / "routes.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return verify(STATION, table=path, **options)

    return run


@pytest.mark.parametrize(
    ("stated", "reason"),
    [
        (route("A", "C", W1="diverging"), "the path from A to C needs W1 straight, not diverging"),
        (route("A", "F"), "a train from A sees F from behind"),
        (route("F", "E"), "F faces away from E"),
        (route("C", "D"), "no path leads from C to D without reversing"),
        (route("Swit", "C"), "there is no signal or end Swit; did you mean Świt?"),
        (route("A", "C", W9="straight"), "there is no switch W9"),
        (route("A", "C", W1="up"), "W1 has no position 'up', only straight and diverging"),
    ],
)
def test_a_route_that_cannot_be_driven_has_its_reason(stated, reason):
    result = verified(r=stated)

    assert result.missing[0].reason.startswith(reason)
    assert (result.matched, result.passed) == (0, False)


@pytest.mark.parametrize(
    ("stated", "remark"),
    [
        (route("A", "E", W1="diverging"), "it runs on past D, where a derived route ends"),
        (
            route("A", "C", W1="straight", w_0815="diverging"),
            "its flank needs w_0815 straight, not diverging",
        ),
        (route("E", "east", W1="straight"), "it sets W1, which it does not pass"),
        (route("F", "west"), "it fits more than one path; took w_0815 straight and W1 straight"),
        (route("F", "west", W1="straight"), "it gives no position for the facing switch w_0815"),
        (
            route("A", "C") | {"sections": ["in"]},
            "it names section in, which it does not run through",
        ),
    ],
)
def test_a_route_that_differs_in_a_detail_is_matched_with_a_remark(stated, remark):
    result = verified(r=stated)

    assert result.matched == 1
    assert remark in [each.reason for each in result.remarks]


def test_routes_that_are_not_stated_or_stated_twice():
    result = verified(
        back=route("F", "west", w_0815="straight"), r=route("A", "C"), again=route("dA", "dC")
    )

    assert reasons(result.extra)["A-D"] == "not stated"
    assert (
        "another path than back, over w_0815 diverging and W1 diverging"
        in reasons(result.extra).values()
    )
    assert reasons(result.remarks) == {"again": "it takes the same way as r"}


def test_a_route_beyond_the_cap_on_alternatives_is_matched():
    layout = layout_of(ladder(60))
    zigzag = {f"{end}{n}": "diverging" for n in range(60) for end in "FT"}

    assert zigzag not in [each.switches for each in find_routes(layout).routes]
    assert verified(layout, r=route("west0", "east0", **zigzag)).matched == 1
    assert verified(layout, r=route("west0", "east1", **zigzag)).matched == 0


@given(tangles())
def test_every_derived_route_is_matched_when_it_is_stated(plan):
    layout = layout_of(plan)
    routes = {
        r.id: route(r.entry, r.exit, **r.switches)
        for r in find_routes(layout, shunting=True).routes
    }

    result = verified(layout, **routes)

    assert (result.missing, result.extra) == ((), ())


def test_stated_sections():
    borders = {
        "points": ["dA", "dC", "dD"],
        "approach": ["west", "dA"],
        "open": ["dC", "dF"],
        "wide": ["dA", "dC", "dD", "dF"],
    }

    result = verified(sections={name: {"borders": each} for name, each in borders.items()}).sections

    assert (result.stated, result.matched, len(result.extra)) == (4, 2, 2)
    assert reasons(result.missing)["open"].endswith("also ends at dD")
    assert "does not reach" in reasons(result.missing)["wide"]


def test_stated_conflicts():
    result = verified(
        ac=route("A", "C") | {"conflicts": ["ad", "ce"]},
        ad=route("A", "D"),
        ce=route("C", "E"),
        de=route("D", "E"),
    )

    assert (result.conflicts.stated, result.conflicts.matched, result.passed) == (2, 1, False)
    assert reasons(result.conflicts.missing) == {"ac with ce": "they can be set together"}
    assert reasons(result.conflicts.extra)["ce with de"].startswith("merging: both need")


TYPED = {
    "byte-order mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "title, gaps, spaces and case": (
        "Station table;;;\n;;;\n Route ; FROM ; To ; Points \nUp direction\n1; a ;c; w1 Normal\n\n"
        "2;A;D;W1: REVERSE\n3;f;WEST;W1 (R), 2 = reverse\n"
    ),
    "signs": "no.,from,to,points\n1,A,C,W1+\n2,A,D,-W1\n3,F,west,W1- 2−\n",
    "letters": "no,from,to,points\n1,A,C,W1N\n2,A,D,W1 right\n3,F,west,W1 R 2 R\n",
    "normal and reverse": "id,from,to,normal,reverse\n1,A,C,W1,-\n2,A,D,,W1\n3,F,west,–,W1 2\n",
    "a column for each switch": "route,entry,exit,W1,2\n1,A,C,+,\n2,A,D,-,\n3,F,west,-,-\n",
    "Polish": "Przebieg;Od;Do;Zwrotnice\n1;Świt;C;W1+\n2;świt;D;W1-\n3;F;west;W1-, 2-\n",
    "Russian": "Маршрут;От;До;Стрелки\n1;A;C;+W1\n2;A;D;-W1\n3;F;west;-W1, -2\n",
}


@pytest.mark.parametrize("typed", TYPED)
def test_a_table_as_people_type_it_gives_what_a_clean_one_does(table, typed):
    result = table(TYPED[typed])

    assert (result.stated, result.matched, result.remarks) == (3, 3, ())
    assert result == table(CLEAN)


def test_a_table_in_a_windows_code_page(table):
    assert table(TYPED["Polish"].encode("cp1250"), encoding="cp1250") == table(CLEAN)


def test_a_column_for_each_switch_is_checked_and_other_columns_are_said_not_to_be(table):
    result = table("entry,exit,W1,Aspect\nA,C,-,green\n")

    assert "needs W1 straight" in result.missing[0].reason
    assert result.assumptions[0].elements == ("Aspect",)


def test_conflicts_may_name_routes_by_their_running_number(table):
    result = table("No,Route,From,To,Conflicts\n1,a,A,C,2 3\n2,b,A,D,c\n3,c,F,west,\n")

    assert (result.conflicts.stated, result.conflicts.matched, result.passed) == (3, 3, True)


def test_a_workbook_with_a_cover_numbers_for_ids_and_routes_on_two_sheets(table, tmp_path):
    book = Workbook()
    book.active.append(["Interlocking table, issue 2"])
    for name, rows in {
        "up": [[1, "A", "C", "W1 straight"], [2.0, "A", "D", "W1 diverging"]],
        "down": [[3, "F", "west", "W1 diverging\n2 diverging"]],
    }.items():
        sheet = book.create_sheet(name)
        for row in [[name], [], ["Route", "Entry", "Exit", "Switches"], *rows]:
            sheet.append(row)
    book.save(tmp_path / "routes.xlsx")

    assert verify(STATION, table=tmp_path / "routes.xlsx") == table(CLEAN)


def test_the_faults_of_a_table_come_at_once_with_their_lines(table):
    found = refused(table, "id,entry,exit,switches\n1,A,,\n2,A,C,W1\n3,A,C,W1+; W1-\n")

    assert [(each.line, each.message) for each in found] == [
        (2, "the route has no exit"),
        (3, "'W1' gives no position"),
        (4, "the route sets W1 twice"),
    ]


@pytest.mark.parametrize("text", ["signal,colour\nA,red\n", "entry,exit\n"])
def test_a_table_without_routes_is_refused(table, text):
    assert "no routes under columns" in refused(table, text)[0].message


@given(draws=st.data())
def test_a_damaged_table_gives_an_answer_or_a_clear_error(table, draws):
    try:
        result = table(draws.draw(damaged(CLEAN.encode())))
    except InputError as error:
        assert all(each.file and each.message for each in error.findings)
    else:
        assert result.matched + len(result.missing) == result.stated


def test_the_route_table_that_we_write_is_verified_and_a_wrong_one_exits_with_1(
    cli, cli_json, tmp_path
):
    file, routes = tmp_path / "station.json", tmp_path / "routes.csv"
    file.write_text(json.dumps(PLAN))
    cli("routes", file, "-o", routes)

    result = cli_json("verify", file, "--table", routes)
    routes.write_text("entry,exit,switches\nA,C,W1 R\n")
    wrong = cli("verify", file, "--table", routes)

    assert [result[key] for key in ("stated", "matched", "missing", "extra", "remarks")] == [
        9,
        9,
        [],
        [],
        [],
    ]
    assert wrong.exit_code == 1
    assert "0 of 1 stated route can be driven" in wrong.stdout


def test_a_name_that_every_signal_has_names_no_route():
    alike = STATION.changed({"signals": {name: {"name": "Hs."} for name in PLAN["signals"]}})

    assert {each.name for each in find_routes(alike).routes} == {""}
    assert "Świt-C" in {each.name for each in find_routes(STATION).routes}


def test_the_json_says_whether_it_passed():
    assert verified(r=route("A", "C")).to_dict()["passed"] is True
    assert verified(r=route("C", "A")).to_dict()["passed"] is False
    assert check(STATION).to_dict()["passed"] is True


@pytest.mark.parametrize("study", [verify, find_routes, find_conflicts])
@pytest.mark.parametrize("variant", [None, "unequipped"])
def test_the_json_says_which_state_of_the_track_it_is_about(study, variant):
    assert study(STATION, variant=variant).to_dict()["variant"] == variant


@pytest.mark.parametrize(
    "cells", ["W1+ (2{}),", "W1 N; [2{}],", "W1 (N),2{}", "W1+,2{}; D at stop; none at W1"]
)
def test_flank_switches_are_checked_in_brackets_or_in_their_own_column(table, cells):
    right, wrong = (table(f"id,from,to,points,flank\n1,A,C,{cells.format(s)}\n") for s in "+-")

    assert (right.matched, right.remarks) == (1, ())
    assert reasons(wrong.remarks) == {"1": "its flank needs w_0815 straight, not diverging"}
    assert ("not-checked" in {each.code for each in right.assumptions}) == ("stop" in cells)


def test_a_flank_switch_that_is_left_out_is_named_on_request(table):
    text = "id,from,to,points,flank\n1,A,C,W1+,2+\n2,A,D,W1-,\n"

    assert table(text).remarks == table(CLEAN, flank=True).remarks == ()
    assert reasons(table(text, flank=True).remarks) == {
        "2": "its flank also needs w_0815 diverging"
    }


def test_a_switch_in_the_overlap_may_be_stated():
    layout = STATION.changed({"signals": {"A": {"overlap": 150}}})

    assert verified(layout, r=route("west", "A", W1="straight")).remarks == ()
    (remark,) = verified(layout, r=route("west", "A", W1="diverging")).remarks
    assert remark.reason == "its overlap needs W1 straight, not diverging"

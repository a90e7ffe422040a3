"""The cheapest equipment, against a search of every choice and against `capacity`."""

import random
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from msgspec import structs

import junctura
from junctura.capacity.bottleneck import bottleneck
from junctura.capacity.occupancy import Loads
from junctura.motion.equipment import catalogue
from junctura.motion.scenario import prepare
from junctura.report.figures.catalogue import figure_of
from junctura.studies.plan import optimise as search
from junctura.studies.plan import programme
from junctura.studies.plan.candidates import kinds_on_offer
from junctura.studies.plan.study import plan
from junctura.studies.plan.trials import EquipmentTrials
from support.generated import tangles
from support.layouts import INCLINE, LAYOUTS, layout_of, refused

#            S>    W
# west ------------+------------ east
#                   \
#                    +---------- quarry
SPUR = """
    nodes: {west: {kind: boundary}, W: {kind: switch}, east: {kind: boundary}, quarry: {kind: boundary}}
    tracks:
      a: {from: west, to: W.toe, length: 1700}
      b: {from: W.straight, to: east, length: 600}
      c: {from: W.diverging, to: quarry, length: 300}
    signals:
      S: {track: a, offset: 1600, facing: forward}
    trains:
      ore: {length: 200, speed: 40, payload: 500}
    traffic:
      period: 20 h
      flows:
        out: {from: west, to: east, trains: 40}
        back: {from: east, to: west, trains: 10, empty: true}
        stone: {from: west, to: quarry, trains: 20}
"""  # noqa: E501

SPUR_KINDS = ["none", "cab_switches", "auto_interlocking", "line_block", "moving_block"]


def every_choice(layout, kinds):
    """Return the cost and the highest utilisation of every way to equip a layout."""
    scenario, known = prepare(layout), catalogue(layout)
    return [
        (
            sum(k.cost for k in each) + sum(k.shared_cost for k in set(each)),
            bottleneck(structs.replace(scenario, equipment=each)).utilisation,
        )
        for each in product(map(known.get, kinds), repeat=len(scenario.areas.areas))
    ]


def assert_equals_exhaustive_search(layout, table, demand, **options):
    result = plan(layout, demand=demand, **options)
    costs = [cost for cost, load in table if load * demand <= 0.75]
    if result.overload:  # The simulation rules out the cheapest of these.
        assert not result.feasible or result.cost >= min(costs)
        return
    assert result.feasible == bool(costs)
    assert result.proven_cheapest
    if costs:
        assert result.cost == pytest.approx(min(costs))


@pytest.fixture(scope="module")
def spur():
    layout = layout_of(SPUR)
    return layout, every_choice(layout, SPUR_KINDS)


@pytest.mark.parametrize("demand", [1, 1.3, 1.6, 2, 2.4, 2.7, 3, 3.3, 5])
def test_it_equals_exhaustive_search_over_five_kinds(spur, demand):
    assert_equals_exhaustive_search(*spur, demand, equipment=SPUR_KINDS)


@pytest.mark.parametrize("demand", [1.6, 2.4])
def test_so_does_the_programme_for_groups_too_large_to_tabulate(spur, demand, monkeypatch):
    monkeypatch.setattr(programme, "MAX_TABULATED", 0)
    assert_equals_exhaustive_search(*spur, demand, equipment=SPUR_KINDS)


@settings(max_examples=15)
@given(tangles(most_nodes=3), st.lists(st.integers(0, 9), min_size=3, max_size=3), st.data())
def test_it_equals_exhaustive_search_on_any_small_layout(tangle, costs, data):
    kinds = ["none", "cab_switches", "line_block"]
    equipment = {
        "cab_switches": {"cost": costs[0]},
        "line_block": {"cost": costs[1], "shared_cost": costs[2], "block_length": 60},
    }
    layout = layout_of(tangle | {"equipment": equipment})
    assume(len(prepare(layout).areas.areas) <= 4)
    table = every_choice(layout, kinds)
    load = data.draw(st.sampled_from(sorted({load for _, load in table})))
    assume(load)

    assert_equals_exhaustive_search(layout, table, 0.7499 / load, equipment=kinds)


@settings(max_examples=30)
@given(tangles(), st.randoms(use_true_random=False))
def test_a_bound_holds_for_every_choice_that_it_claims(tangle, chance):
    ends = [name for name, node in tangle["nodes"].items() if node["kind"] == "boundary"]
    tangle |= {"standing_length": 20, "equipment": {"line_block": {"block_length": 45}}}
    flows = {a + b: {"from": a, "to": b, "trains": 3} for a in ends for b in ends if a != b}
    for name in list(flows):
        if not junctura.check(
            layout_of(tangle | {"traffic": {"flows": {name: flows[name]}}})
        ).passed:
            del flows[name]
    layout = layout_of(tangle | {"traffic": {"flows": flows}})
    trials = EquipmentTrials(prepare(layout), kinds_on_offer(layout), demand=1, limit=0)
    anything = [range(len(menu.kinds)) for menu in trials.menus]
    trials.utilisations(tuple(map(chance.choice, anything)))

    for bound in list(trials.bounds.values()):
        allowed = dict(enumerate(anything)) | dict(bound.given)
        other = trials.scenario(tuple(chance.choice(sorted(each)) for each in allowed.values()))
        assert Loads(other).utilisations()[bound.area] >= bound.utilisation - 1e-9


@pytest.mark.parametrize("name", ["mine-level", "flyover", "passing-loops", "terminus"])
def test_bounds_hold_with_stops_forces_and_line_sections(name):
    layout, chance = junctura.example(name), random.Random(0)
    trials = EquipmentTrials(prepare(layout), kinds_on_offer(layout), demand=1, limit=0)
    choices = [tuple(chance.randrange(len(m.kinds)) for m in trials.menus) for _ in range(25)]
    loads = {choice: trials.utilisations(choice) for choice in choices}

    for bound, choice in product(trials.bounds.values(), choices):
        if all(choice[area] in places for area, places in bound.given):
            assert loads[choice][bound.area] >= bound.utilisation - 1e-9


def test_no_speed_or_payload_is_offered_that_the_locomotive_cannot_manage():
    speed, payload, length = plan(layout_of(INCLINE)).levers

    # 144 t need 21 kN, and the motors give 24 kN at 12.6 km/h. Adhesion moves 179 t of payload,
    # or 1.68 times the 130 t of cars.
    assert 12.6 < speed.speed_km_h < 14
    assert payload.payload_t <= 179 and length.train_length_m <= 1.69 * 110
    assert {(e.would_do, e.limited_by) for e in (speed, payload, length)} == {(False, "locomotive")}


def test_a_payload_that_would_do_allows_for_the_slower_train():
    payload = plan(layout_of(INCLINE), demand=0.6).levers[1]

    def load(payload_t):
        flows = {"coal": {"trains": 0.6 * 160 * 90 / payload_t}}
        changes = {"trains": {"coal": {"payload": payload_t}}, "traffic": {"flows": flows}}
        layout = layout_of(INCLINE).changed(changes)
        return junctura.assess_capacity(layout, variant="unequipped").areas[0].utilisation

    assert payload.would_do
    assert load(payload.payload_t) <= 0.75 < load(payload.payload_t - 2)


def test_a_balloon_is_sufficient_only_where_its_simulation_hauls_the_demand(data):
    layout = junctura.load(data.parent / "cases/capacity/balloon-is-no-passing-place.yaml")

    # With room for one train it hauls 4,400 t at most. Signals let a second one wait in it.
    assert not plan(layout, equipment=["cab_switches"]).feasible
    for result, variant in ((plan(layout), "planned"), (junctura.place_signals(layout), None)):
        assert result.feasible and result.checked
        assert junctura.simulate(result.layout, variant=variant).tonnes_per_period >= 5000


def test_no_equipment_makes_a_face_load_more_trains(data):
    layout = junctura.load(data.parent / "cases/trains/loading-time.yaml")

    assert not plan(layout).feasible
    assert not junctura.place_signals(layout).feasible


def test_a_choice_that_falls_short_in_simulation_gets_dearer_equipment():
    result = plan(junctura.example("coal-level"), demand=0.5, equipment=["cab_switches"])

    found = junctura.assess_capacity(result.layout, variant="planned")
    assert result.overload.most_demand < 0.5
    assert result.feasible and not result.proven_cheapest
    assert found.layout_capacity_checked and found.layout_capacity_tonnes >= result.layout_tonnes


def test_the_ladder_starts_from_no_equipment_at_all(data):
    layout = junctura.load(data.parent / "cases/capacity/ladder-caption.yaml")
    bare = junctura.assess_capacity(layout, variant="unequipped").areas[0].utilisation

    result = plan(layout)

    assert result.ladder[0].to_demand == pytest.approx(0.75 / bare)
    assert f"at {0.75 / bare:.2f} times the traffic with no equip" in figure_of(result).caption


def test_it_buys_nothing_when_the_bare_layout_suffices():
    result = plan(junctura.example("cross-cut-junction"), demand=0.7)

    assert (result.feasible, result.cost, result.levers) == (True, 0, ())
    assert {area.equipment for area in result.areas} == {"none"}


def test_a_control_room_is_paid_for_once():
    # Four junctions need equipment: 4 x 3 on their own, or 4 x 1 and a control room.
    nodes, tracks, flows = {}, {}, {}
    for n in "abcd":
        nodes[n] = {"kind": "switch"}
        for port in ("toe", "straight", "diverging"):
            nodes[f"{n}_{port}"] = {"kind": "boundary"}
            tracks[f"{n}{port}"] = {"from": f"{n}_{port}", "to": f"{n}.{port}", "length": 150}
        flows[n] = {"from": f"{n}_toe", "to": f"{n}_straight", "trains": 12}
    plain = {"nodes": nodes, "tracks": tracks, "traffic": {"period": "1 h", "flows": flows}}
    plain["trains"] = {"ore": {"length": 100, "speed": 20}}

    def planned(room):
        layout = layout_of(plain | {"equipment": {"central": {"cost": 1, "shared_cost": room}}})
        result = plan(layout, equipment=["central", "auto_interlocking"])
        return result.cost, result.shared_cost

    assert (planned(7), planned(9)) == ((11, 7), (12, 0))


@pytest.mark.parametrize(
    ("name", "demand"), [("mine-level", "9000 t/d"), ("passing-loops", 2), ("terminus", 1)]
)
def test_the_written_layout_meets_the_limit(cli_json, tmp_path, name, demand):
    out = tmp_path / "planned.yaml"

    result = cli_json("plan", LAYOUTS / f"{name}.yaml", "--demand", demand, "--write", out)
    areas = cli_json("capacity", out, "--variant", "planned")["areas"]

    assert result["feasible"] and result["cost"] > 0
    assert max(area["utilisation"] for area in areas) <= 0.75
    assert {a["id"]: (a["equipment"], pytest.approx(a["utilisation"])) for a in areas} == {
        a["id"]: (a["equipment"], a["utilisation"]) for a in result["areas"]
    }


def test_the_usual_variants_stay_and_an_older_plan_goes():
    first = plan(layout_of(SPUR), demand=2.4, speed=45).layout
    second = plan(first, demand=0.5).layout

    assert first.variant_names == second.variant_names == ("unequipped", "equipped", "planned")
    assert first.variant("equipped") == layout_of(SPUR).variant("equipped")
    assert first.variant("planned")[1].speed_m_s == 12.5
    assert {kind.name for kind in prepare(second, "planned").equipment} == {"none"}


def test_a_plan_keeps_the_changes_of_its_variant():
    variants = "variants: {busy: {traffic: {period: 10 h, flows: {back: null}}}}"
    planned = prepare(plan(layout_of(SPUR, variants), demand=1.1).layout, "planned").flows

    assert planned.period_s == 36_000
    assert {path.flow: path.trains for path in planned.paths} == {"out": 44, "stone": 22}


@pytest.mark.parametrize("demand", ["45000 t", "45000 t/d", "2250 t/h", "150 %", 1.5])
def test_demand_in_tonnes(demand):
    # 60 loaded trains of 500 t haul 30,000 t in the 20 h.
    assert plan(layout_of(SPUR), demand=demand).demand == 1.5


def test_the_ladder_says_when_the_next_step_is_bought():
    layout = junctura.example("cross-cut-junction")
    rungs = [rung for rung in plan(layout).ladder if rung.area == "W1"]

    # The paper's junction passes 71 trains of its 100 unequipped.
    assert rungs[0].to_demand == pytest.approx(0.71, abs=0.01)
    assert [rung.equipment for rung in rungs[:3]] == ["none", "cab_switches", "auto_interlocking"]
    for rung in rungs[:3]:
        for demand in (rung.from_demand + 1e-6, rung.to_demand - 1e-6):
            assert plan(layout, demand=demand).areas[0].equipment == rung.equipment


def test_the_other_levers():
    layout = junctura.example("cross-cut-junction")
    speed, payload, length = plan(layout, demand=0.75).levers

    def load(speed_km_h=10, length_m=100, payload_t=100):
        longer = layout.changed({"trains": {"coal": {"length": length_m}}})
        worst = junctura.assess_capacity(longer, variant="unequipped", speed=speed_km_h).areas[0]
        return worst.utilisation * 0.75 * 100 / payload_t

    # The paper passes 75 trains at 15 km/h.
    assert speed.speed_km_h == pytest.approx(15, abs=0.5)
    assert load(speed.speed_km_h) <= 0.75 < load(speed.speed_km_h - 0.2)
    assert load(payload_t=payload.payload_t) <= 0.75 < load(payload_t=payload.payload_t - 1)
    assert length.payload_t == length.train_length_m
    assert load(10, *[length.payload_t] * 2) <= 0.75 < load(10, *[length.payload_t - 2] * 2)


def test_no_speed_carries_the_papers_hundred_trains():
    # 151 critical trains at 314 s each take 0.88 of the day, however fast they run.
    speed = plan(junctura.example("cross-cut-junction")).levers[0]

    assert not speed.would_do
    assert speed.utilisation == pytest.approx(0.88, abs=0.01)


CROSSING = """
    nodes: {w: {kind: boundary}, e: {kind: boundary}, n: {kind: boundary}, s: {kind: boundary}, X: {kind: crossing}}
    tracks:
      a: {from: w, to: X.a1, length: 100}
      b: {from: X.b1, to: e, length: 100}
      c: {from: n, to: X.a2, length: 100}
      d: {from: X.b2, to: s, length: 100}
    traffic:
      flows: {along: {from: w, to: e, trains: 30}, across: {from: n, to: s, trains: 30}}
"""  # noqa: E501


def test_when_nothing_suffices_it_names_the_flows_that_need_new_track(cli, tmp_path):
    result = plan(layout_of(CROSSING))

    (short,) = result.shortfalls
    assert not result.feasible
    assert (short.area, [(pair.a, pair.b) for pair in short.pairs]) == ("X", [("across", "along")])
    assert short.pairs[0].utilisation == pytest.approx(short.utilisation / 2)
    assert plan(layout_of(CROSSING), demand=short.most_demand * 0.999).feasible
    assert not plan(layout_of(CROSSING), demand=short.most_demand * 1.001).feasible


def test_an_area_that_stays_short_gets_what_comes_nearest(cli, tmp_path):
    out = tmp_path / "planned.yaml"

    done = cli("plan", LAYOUTS / "flat-junction.yaml", "--demand", 3, "--write", out)

    assert done.exit_code == 0 and not out.exists()
    assert "with moving_block" in done.stdout and "with none" not in done.stdout


def test_a_greedy_search_equips_the_neighbour_that_holds_a_line_back(monkeypatch):
    # Trains stand on T1 for the hand-thrown switches at the shaft, which are within the limit.
    monkeypatch.setattr(search, "MAX_PROPOSALS", 0)

    result = plan(junctura.example("coal-level"))

    assert max(area.utilisation for area in result.areas) <= result.limit
    assert not result.shortfalls


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(search, "MAX_PROPOSALS", 0)

    result = plan(junctura.example("passing-loops"), demand=2)

    assert result.feasible and not result.proven_cheapest
    assert not plan(junctura.example("passing-loops"), demand=50).feasible


@pytest.mark.parametrize(
    ("more", "options", "message"),
    [
        ("", {"demand": -1}, "demand '-1' cannot be negative"),
        ("", {"demand": "5 km"}, "is not a demand"),
        ("", {"limit": 0}, "limit '0' must be above zero"),
        ("", {"equipment": ["centrl"]}, "there is no equipment centrl"),
        ("equipment: {relay: {like: central}}", {}, "equipment relay has no cost"),
        ("equipment: {none: {cost: 1}}", {}, "equipment none has a cost"),
    ],
)
def test_bad_input(more, options, message):
    (finding,) = refused(plan, layout_of(SPUR, more), **options)

    assert message in finding.message


def test_tonnes_need_a_payload():
    (finding,) = refused(plan, layout_of(CROSSING), demand="100 t")

    assert "no flow of the layout hauls any" in finding.message


def test_the_input_is_never_written_over(cli, tmp_path):
    file = tmp_path / "level.yaml"
    file.write_bytes(before := (LAYOUTS / "mine-level.yaml").read_bytes())

    done = cli("plan", file, "--write", file)

    assert done.exit_code == 1 and "give the output another name" in done.stderr
    assert file.read_bytes() == before

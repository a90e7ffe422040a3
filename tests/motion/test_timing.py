"""Running and blocking times, against sums done by hand. 36 km/h is 10 m/s."""

import math

import pytest

import junctura
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import prepare
from support.layouts import layout_of, refused

APPROACH_M = 10**2 / (2 * 0.7)
"""The braking distance of a train that states no rate, which is more than the equipment's 50 m."""

# Round times, so that each can be seen in a sum.
EQUIPMENT = """
    equipment:
      none: {setting: 60, switching: 200, release: 10, reserve: 0}
      auto_interlocking: &signalled
        {approach: 50, sighting: 12, setting: 6, switching: 8, release: 4, reserve: 0}
      central: *signalled
      line_block: {<<: *signalled, block_length: 1000}
"""


def line(
    track="", train="", flows="up: {from: west, to: east, trains: 10}", end="boundary", more=""
):
    return layout_of(
        f"nodes: {{west: {{kind: {end}}}, east: {{kind: {end}}}}}",
        f"tracks: {{line: {{from: west, to: east, length: 3000, {track}}}}}",
        f"trains: {{t: {{length: 100, speed: 36, {train}}}}}",
        f"traffic: {{period: 1 h, flows: {{{flows}}}}}",
        EQUIPMENT,
        more,
    )


def running(layout):
    return BlockingTimes(prepare(layout)).timings[0].trajectory


def pairs(layout, area, variant, **options):
    working = junctura.assess_capacity(
        layout, variant=variant, explain=True, area=area, **options
    ).working
    return {(pair.first, pair.second): pair for pair in working.pairs}


def interval(layout, area, variant, first="up", second="up", **options):
    return pairs(layout, area, variant, **options)[first, second].interval_s


def test_a_limit_holds_until_the_tail_has_left_it():
    layout = line("speed: [[1000, 18], [1500, none]]")

    # 500 m and the train's 100 m at 5 m/s, the other 2,400 m at 10 m/s.
    assert running(layout).reaches(3000) == pytest.approx(120 + 240)


def test_a_profile_is_met_from_the_other_end_in_reverse():
    down = "down: {from: east, to: west, trains: 1}"

    assert running(line("speed: {0: 18, 500: 72}", flows=down)).reaches(2500) == pytest.approx(250)
    assert running(line("speed_backward: 18", flows=down)).reaches(2500) == pytest.approx(500)
    assert running(line("speed_backward: 18")).reaches(2500) == pytest.approx(250)


def test_rates_give_the_textbook_times():
    layout = line(train="acceleration: 0.5, braking: 1", end="buffer")

    # From its own length out: 20 s and 100 m up to speed, 10 s and 50 m down, 2,750 m between.
    assert running(layout).reaches(3000) == pytest.approx(20 + 275 + 10)


def test_a_train_that_never_reaches_its_speed():
    layout = line(train="acceleration: 0.01, braking: 0.01", end="buffer")

    assert running(layout).reaches(3000) == pytest.approx(2 * math.sqrt(2900 / 0.01))


def test_a_train_brakes_before_a_limit_and_speeds_up_after_its_tail_is_out():
    layout = line("speed: [[1000, 18], [1500, none]]", "acceleration: 0.5, braking: 0.5")

    # Each change between 10 and 5 m/s takes 10 s and 75 m.
    assert running(layout).reaches(3000) == pytest.approx(92.5 + 10 + 120 + 10 + 132.5)


def test_without_equipment_a_line_takes_one_train_at_a_time():
    assert interval(line(), "line", "unequipped") == pytest.approx(60 + 310 + 10)


def test_line_block_assumes_blocks_and_says_so():
    result = junctura.assess_capacity(line())

    assert result.areas[0].mean_interval_s == pytest.approx(12 + 6 + APPROACH_M / 10 + 110 + 4)
    assert "assumed-blocks" in {each.code for each in result.assumptions}


def test_block_signals_shorten_the_interval_but_only_with_equipment():
    posts = (
        f"B{m}: {{track: line, offset: {m}, facing: forward, kind: block}}"
        for m in range(500, 3000, 500)
    )
    layout = line(more=f"signals: {{{', '.join(posts)}}}")

    assert interval(layout, "line", "equipped") == pytest.approx(12 + 6 + APPROACH_M / 10 + 60 + 4)
    assert interval(layout, "line", "unequipped") == pytest.approx(380)


def test_the_approach_is_at_least_the_braking_distance():
    layout = line(train="braking: 0.25")

    assert interval(layout, "line", "equipped") == pytest.approx(12 + 6 + 20 + 110 + 4)


def test_opposing_trains_wait_for_the_whole_line_whatever_its_blocks():
    layout = line(
        flows="up: {from: west, to: east, trains: 5}, down: {from: east, to: west, trains: 5}"
    )

    assert interval(layout, "line", "equipped", "up", "down") == pytest.approx(
        18 + APPROACH_M / 10 + 310 + 4
    )


def test_speed_replaces_the_trains_own_but_not_the_limit_of_the_track():
    assert interval(line(), "line", "unequipped", speed="5 m/s") == pytest.approx(70 + 620)
    assert interval(line("speed: 36"), "line", "unequipped", speed=90) == pytest.approx(380)


def test_a_stop_is_part_of_the_blocking_time():
    layout = line(flows="up: {from: west, to: east, trains: 1, stops: {line: 2 min}}")

    assert interval(layout, "line", "unequipped") == pytest.approx(380 + 120)


#        S>   V         W
#  west ------+---------+------ east       V and W are 60 m apart: one junction
#              \         \
#               `-] one   `-] two
JUNCTION = """
    nodes:
      {west: {kind: boundary}, V: {kind: switch}, W: {kind: switch}, east: {kind: boundary},
       one: {kind: boundary}, two: {kind: boundary}}
    tracks:
      in:    {from: west, to: V.toe, length: 1000}
      neck:  {from: V.straight, to: W.toe, length: 60}
      out:   {from: W.straight, to: east, length: 1000}
      first: {from: V.diverging, to: one, length: 200}
      other: {from: W.diverging, to: two, length: 200}
    trains: {t: {length: 100, speed: 36}}
"""
SIGNAL = "signals: {S: {track: in, offset: 900, facing: forward}}"
FLOWS = """
    traffic:
      period: 1 h
      flows:
        up:  {from: west, to: east, trains: 6}
        off: {from: west, to: one, trains: 2}
"""
VARIANTS = """
    variants:
      none: {equipment: none}
      cab_switches: {equipment: cab_switches}
      auto_signals: {equipment: auto_signals}
      auto_interlocking: {equipment: auto_interlocking}
      central: {equipment: central}
      line_block: {equipment: line_block}
"""


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        # From edge to edge: 15 + 60 + 15 m and the train.
        ("none", 60 + 200 + 19 + 10),
        # From the approach to the signal, which is 100 m before V, until the tail is out.
        ("auto_interlocking", 12 + 6 + 8 + (APPROACH_M + 100 + 75 + 100) / 10 + 4),
        # The other train needs only V's section, which ends 15 m beyond V.
        ("central", 12 + 6 + 8 + (APPROACH_M + 100 + 15 + 100) / 10 + 4),
    ],
)
def test_the_interval_at_a_junction(variant, expected):
    layout = layout_of(JUNCTION, SIGNAL, FLOWS, EQUIPMENT, VARIANTS)

    pair = pairs(layout, "V", variant)["up", "off"]

    assert (pair.interval_s, pair.section) == (pytest.approx(expected), "V")
    assert pair.successions == 6 * 2 / 8


def test_an_unguarded_junction_gets_a_signal_at_its_edge_and_that_is_listed():
    layout = layout_of(JUNCTION, FLOWS, EQUIPMENT)

    assert interval(layout, "V", "equipped") == pytest.approx(26 + (APPROACH_M + 90 + 100) / 10 + 4)
    assumed = {a.code: a.elements for a in junctura.assess_capacity(layout).assumptions}
    assert assumed["unguarded-junction"] == ("V",)


def test_a_junction_is_held_until_the_train_passes_the_next_detector():
    detectors = "detectors: {D1: {track: in, offset: 900}, D2: {track: out, offset: 300}}"
    layout = layout_of(JUNCTION, SIGNAL, detectors, FLOWS, EQUIPMENT)

    assert interval(layout, "V", "equipped") == pytest.approx(
        26 + (APPROACH_M + 100 + 360 + 100) / 10 + 4
    )
    assert interval(layout, "V", "unequipped") == pytest.approx(289)


def test_each_step_up_in_equipment_helps_the_junction():
    rows = junctura.compare(layout_of(JUNCTION, SIGNAL, FLOWS, VARIANTS)).variants

    load = {row.name: next(a.utilisation for a in row.areas if a.id == "V") for row in rows}

    assert load["none"] > load["auto_signals"] > load["cab_switches"] > load["auto_interlocking"]
    assert load["auto_interlocking"] > load["central"]


def test_opposing_trains_cannot_pass_at_a_junction_without_a_loop():
    flows = FLOWS.replace("off: {from: west, to: one", "down: {from: east, to: west")
    layout = layout_of(JUNCTION, flows, EQUIPMENT.replace("switching: 200", "switching: 0"))

    both = pairs(layout, "in", "unequipped")

    # One each way takes 2,060 m and the train, twice, with setting, release and a stand at V.
    assert both["up", "down"].interval_s + both["down", "up"].interval_s == pytest.approx(
        2 * (286 + 60)
    )


def test_a_variant_makes_exceptions_by_any_element_and_changes_trains_and_track():
    variants = """
        variants:
          mixed: {equipment: none, areas: {neck: Central}}
          long:
            {equipment: none, speed: 18, trains: {t: {length: 200}}, tracks: {neck: {length: 80}}}
    """
    layout = layout_of(JUNCTION, FLOWS, EQUIPMENT, variants)

    mixed = {a.id: a.equipment for a in junctura.assess_capacity(layout, variant="mixed").areas}

    assert (mixed["V"], mixed["in"]) == ("central", "none")
    assert interval(layout, "V", "long") == pytest.approx(270 + (110 + 200) / 5)


def test_a_layout_adds_its_own_equipment():
    own = """
        equipment: {radio: {like: none, setting: 20, release: 0, reserve: 0}}
        variants: {radio: {equipment: radio}}
    """
    layout = layout_of(JUNCTION, FLOWS, own)

    assert interval(layout, "in", "radio") == pytest.approx(20 + (985 + 100) / 10 + 20 + 210)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("variants: {v: {equipment: centrall}}", "unknown-equipment"),
        ("variants: {v: {areas: {Z: central}}}", "unknown-name"),
        ("variants: {v: {areas: {V: central, W: none}}}", "area-named-twice"),
        ("variants: {v: {tracks: {neck: {length: -1}}}}", "bad-value"),
        ("equipment: {radio: {setting: 1}}", "unknown-equipment"),
    ],
)
def test_a_faulty_variant_is_refused_at_its_line(text, code):
    layout = layout_of(text, JUNCTION)

    (finding,) = refused(junctura.assess_capacity, layout)

    assert (finding.code, finding.line) == (code, 1)


def test_no_trains_divide_nothing_by_zero_and_too_many_are_an_overload():
    idle = junctura.compare(line(flows="up: {from: west, to: east, trains: 0}"))
    busy = junctura.assess_capacity(line(), variant="unequipped").areas[0]

    assert (idle.gain, idle.variants[0].utilisation, idle.variants[0].bottleneck) == (None, 0, None)
    assert busy.utilisation == pytest.approx(3800 / 3600)
    assert busy.capacity_trains == pytest.approx(0.75 * 3600 / 380)


#                         .------ bay ------.
# west --- in (1,000) ---A------ main ------B--- out (1,000) --- east
# The standing length makes both switches one junction, though the 100 m train can wait in the bay.
STATION = """
    standing_length: 600
    nodes: {west: {kind: boundary}, A: {kind: switch}, B: {kind: switch}, east: {kind: boundary}}
    tracks:
      in: {from: west, to: A.toe, length: 1000}
      main: {from: A.straight, to: B.straight, length: 400}
      bay: {from: A.diverging, to: B.diverging, length: 400}
      out: {from: B.toe, to: east, length: 1000}
    trains: {short: {length: 100, speed: 36}, long: {length: 600, speed: 36}}
    traffic:
      flows:
        local: {from: west, to: east, train: short, trains: 1, stops: {bay: 600}}
        fast: {from: east, to: west, train: long, trains: 1, via: [main]}
"""


def test_a_train_at_its_stop_frees_the_switch_behind_it():
    layout = layout_of(STATION, EQUIPMENT)

    working = junctura.assess_capacity(layout, variant="equipped", area="A").working
    finish_s = {t.section: t.finish_s for t in working.blocking_times if t.movement == "local"}

    # It enters 15 m before A and stops 15 m before B: 400 m at 10 m/s, and 4 s to release.
    assert finish_s["A"] == pytest.approx(40 + 4, abs=0.001)
    # It then stands, and clears B by its own length.
    assert finish_s["B"] == pytest.approx(40 + 600 + 13 + 4)


def test_opposing_trains_pass_where_one_stops_clear_of_the_other():
    aside = layout_of(STATION, EQUIPMENT)
    in_the_way = layout_of(STATION.replace("via: [main]", "via: [bay]"), EQUIPMENT)

    cab = {
        "variants": {"cab": {"equipment": "none"}},
        "equipment": {"none": {"hand_thrown": False}},
    }

    passing_s, waiting_s = (
        interval(each.changed(cab), "in", "cab", "local", "fast") for each in (aside, in_the_way)
    )

    # The local clears the line after (985 + 100) m, and `fast` asks 60 s before it enters.
    assert passing_s == pytest.approx(108.5 + 10 + 60)
    assert waiting_s > 600


def test_a_train_that_reverses_inside_a_junction_asks_for_its_way_out_as_it_leaves():
    back = STATION.replace("to: east, train: short", "to: west, reverse: true, train: short")

    working = junctura.assess_capacity(layout_of(back, EQUIPMENT), area="A").working

    times = [t for t in working.blocking_times if (t.movement, t.section) == ("local", "A")]
    # It stops 40 s after entering, stands for 600 s, and asks 26 s before it moves off.
    assert [t.finish_s for t in times[:1]] + [t.start_s for t in times[1:]] == pytest.approx(
        [44, 614]
    )

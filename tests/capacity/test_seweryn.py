"""The junction in Seweryn's paper. Only the 100-train row went into the calibration."""

import numpy as np
import pytest

import junctura
from junctura.capacity.headways import minimum_headways

SPEEDS = (5, 10, 15, 20, 25)
# Trains on each of a and b, and on each of c to f: N_kr, and utilisation unequipped and equipped.
ROWS = {
    (20, 10): (57.5, (0.47, 0.40, 0.38, 0.37, 0.36), (0.26, 0.16, 0.13, 0.12, 0.10)),
    (30, 20): (104.29, (0.86, 0.73, 0.70, 0.68, 0.65), (0.47, 0.29, 0.23, 0.21, 0.19)),
    (40, 30): (151, (1.242, 1.052, 1.006, 0.97, 0.95), (0.67, 0.42, 0.34, 0.30, 0.27)),
    (60, 30): (172.5, (None, None, None, 1.115, 1.098), (0.77, 0.48, 0.38, 0.34, 0.31)),
    (70, 40): (219.33, (None,) * 5, (0.97, 0.61, 0.49, 0.44, None)),
}
CELLS = [
    (mix, variant, speed, printed)
    for mix, (_, *tables) in ROWS.items()
    for variant, table in zip(("unequipped", "equipped"), tables, strict=True)
    for speed, printed in zip(SPEEDS, table, strict=True)
    if printed
]


def junction(through, branch, **changes):
    flows = {flow: {"trains": through if flow in "ab" else branch} for flow in "abcdef"}
    return junctura.example("cross-cut-junction").changed({"traffic": {"flows": flows}, **changes})


@pytest.mark.parametrize("changes", [{}, {"signals": None}])
def test_the_dependency_table_comes_from_the_track(changes):
    table = junctura.find_conflicts(junction(40, 30, **changes), of="flows")

    free = {a + b for a in "abcdef" for b in "abcdef" if a < b} - {
        c.a + c.b for c in table.conflicts
    }

    assert free == {"ab", "af", "bc", "cf"}
    assert table.matrix.sum() + len(table.ids) == 28


@pytest.mark.parametrize("mix", ROWS)
def test_trains_on_the_critical_path(mix):
    worst = junctura.assess_capacity(junction(*mix), interval=100).areas[0]

    assert worst.critical_trains == pytest.approx(ROWS[mix][0], abs=0.005)
    assert worst.occupied_s == pytest.approx(100 * worst.critical_trains)
    assert worst.trains == 2 * mix[0] + 4 * mix[1]
    assert worst.tonnes == 100 * worst.trains / 2


def test_all_41_sound_cells_of_the_table():
    errors = [
        abs(
            junctura.assess_capacity(junction(*mix), variant=v, speed=s).areas[0].utilisation
            - printed
        )
        for mix, v, s, printed in CELLS
    ]

    assert len(errors) == 41
    assert max(errors) < 0.02


@pytest.mark.parametrize(("speed", "gain"), [(5, 1.242 / 0.67), (25, 0.95 / 0.27)])
def test_the_gain(speed, gain):
    assert junctura.compare(junction(40, 30), speed=speed).gain == pytest.approx(gain, rel=0.02)


def test_intervals_of_a_large_area_equal_the_plain_maximum():
    chance = np.random.default_rng(1)
    start = np.where(chance.random((120, 40)) < 0.1, chance.random((120, 40)) * 50, np.nan)
    finish = start + 60

    found = minimum_headways(start, finish)

    for i, j in chance.integers(120, size=(200, 2)):
        gaps = [gap for gap in finish[i] - start[j] if not np.isnan(gap)]
        assert found[i, j] == max(gaps) if gaps else np.isnan(found[i, j])

"""Stations, tractive effort and stops at an offset, as people type them into tables."""

from textwrap import dedent

import pytest

import junctura
from junctura.formats.tables.cells import read_cell, write_cell
from junctura.layout.schema.shapes import keys_of
from junctura.layout.schema.track import Station, StoppingPoint
from junctura.layout.schema.traffic import Flow

#  a ---- up ---- b
#  c --- down --- d
PLAN = {
    "nodes": "id,kind\na,boundary\nb,boundary\nc,boundary\nd,boundary\n",
    "tracks": "id,from,to,length\nup,a,b,2000\ndown,c,d,2000\n",
}


@pytest.fixture
def load(tmp_path):
    def load(**tables):
        for name, text in (PLAN | tables).items():
            (tmp_path / f"{name}.csv").write_text(dedent(text))
        return junctura.load(tmp_path).description

    return load


@pytest.mark.parametrize("sheet", ["stations", "platforms", "Sheet3"])
def test_a_station_has_a_row_for_each_platform(load, sheet):
    table = """\
        Station,Name,Platform,Track,Position (km)
        AL,Alassio,1,up,0.5
        ,,2,down,0.25
        AB,Albenga,,up,1.5
        AL,Alassio,3,down,1
        CE,Ceriale
    """
    alassio = {"1": ("up", 500), "2": ("down", 250), "3": ("down", 1000)}

    assert load(**{sheet: table}).stations == {
        "AL": Station("Alassio", {name: StoppingPoint(*at) for name, at in alassio.items()}),
        "AB": Station("Albenga", {"up": StoppingPoint("up", 1500)}),
        "CE": Station("Ceriale"),
    }


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("AL,Alassio,1,down,5", "stops 1 stands twice"),
        ("AL,Albenga,2,down,5", "name is 'Albenga' here, and 'Alassio' above"),
        ("AL,,,,5", "has no track"),
        ("AL,,2,down,far", "'far' is not a number"),
    ],
)
def test_a_faulty_platform_is_refused_at_its_row(load, row, said):
    with pytest.raises(junctura.InputError, match=f"stations.csv:3: .*{said}"):
        load(stations=f"id,name,platform,track,offset\nAL,Alassio,1,up,5\n{row}\n")


@pytest.mark.parametrize("curve", ["0: 300; 72: 150", "(0, 300); (72, 150)", "0 300; 72 150"])
def test_the_unit_of_a_curve_is_that_of_its_forces(load, curve):
    heading = "id,length,speed,mass,tractive effort (kN),davis"

    train = load(trains=f'{heading}\nIC,200,160,400,"{curve}",2; 0.01; 6e-4\n').trains["IC"]

    assert train.tractive_effort == ((0, 300_000), (pytest.approx(20), 150_000))
    assert train.davis == (2, 0.01, 0.0006)


def test_a_stop_at_an_offset_needs_no_brackets():
    shape, stops = keys_of(Flow)["stops"].shape, {"up@0.4 km": "2 min", "down@120": "30"}

    assert write_cell(shape, stops) == "up@0.4 km: 2 min; down@120: 30"
    assert read_cell(shape, write_cell(shape, stops), str) == stops

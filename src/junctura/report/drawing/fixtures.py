"""Signals, platforms and other lineside equipment, each with its place and its label."""

from collections import Counter
from collections.abc import Mapping
from typing import Literal

from msgspec import Struct

from junctura.layout.model import Layout
from junctura.layout.names import is_code, station_name
from junctura.layout.schema.fields import OnTrack
from junctura.layout.schema.track import Node, Station, Track
from junctura.report.drawing.traces import place_on_segment
from junctura.report.text import printable

LONGEST_LABEL = 24
LONGEST_PLATFORM_LABEL, LONGEST_STATION_LABEL = 8, 36

FixtureKind = Literal[
    "main", "block", "shunt", "detector", "safety", "substation", "road", "retarder", "derailer",
    "platform",
]  # fmt: skip
SIGNAL_KINDS = ("main", "block", "shunt")


class Fixture(Struct, frozen=True):
    kind: FixtureKind
    id: str
    label: str
    undirected: int
    at_m: float
    along: bool
    """Whether a signal applies to trains in the direction of its segment."""
    rank: int = 0
    """How many other signals on its mast are drawn before it."""
    station: str = ""
    """The label of a platform's station."""


def fixtures_of(layout: Layout) -> list[Fixture]:
    """Return all that is drawn at a point of the track, signals first."""
    description, found = layout.description, []
    labels, masts = labels_of(description.signals), Counter[tuple[int, float, bool]]()
    for name, signal in description.signals.items():
        segment, at_m, forward = place_on_segment(layout, signal.track, signal.offset_m)
        along = forward == (signal.facing == "forward")
        mast = segment, at_m, along
        found.append(Fixture(signal.kind, name, labels[name], *mast, masts[mast]))
        masts[mast] += 1
    others: dict[FixtureKind, Mapping[str, OnTrack]] = {
        "safety": description.safety_sections,
        "substation": description.substations,
        "road": description.level_crossings,
        "retarder": description.retarders,
        "derailer": description.derailers,
        "detector": description.detectors,
    }
    for kind, elements in others.items():
        labels = labels_of(elements)
        for name, element in elements.items():
            segment, at_m, _ = place_on_segment(layout, element.track, element.offset_m)
            label = "" if kind == "detector" else labels[name]
            found.append(Fixture(kind, name, label, segment, at_m, along=False))
    for name, station in description.stations.items():
        for platform, stop in station.stops.items():
            segment, at_m, _ = place_on_segment(layout, stop.track, stop.offset_m)
            unnumbered = is_code(platform) or platform == stop.track
            label = "" if unnumbered else shortened(platform, LONGEST_PLATFORM_LABEL)
            title = station_label(name, station)
            found.append(Fixture("platform", name, label, segment, at_m, False, station=title))
    return found


def labels_of(elements: Mapping[str, Node | Track | OnTrack]) -> dict[str, str]:
    """Return the label of each element: its id, as in the tables, unless that is a mere code."""
    names = Counter(element.name for element in elements.values())
    return {
        key: shortened(each.name if is_code(key) and each.name and names[each.name] == 1 else key)
        for key, each in elements.items()
    }


def station_label(key: str, station: Station) -> str:
    return shortened(station_name(key, station), LONGEST_STATION_LABEL)


def shortened(text: str, most: int = LONGEST_LABEL) -> str:
    text = printable(text)
    return text if len(text) <= most else f"{text[: most - 1]}…"

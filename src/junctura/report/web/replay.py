"""The replay's data, as the page's script reads it. It refers to things by index."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from junctura.common.units import TONNE_KG
from junctura.interlocking.paths import Stop
from junctura.layout.model import Layout
from junctura.layout.names import is_code
from junctura.motion.blocking_times import Timing
from junctura.report.drawing.extents import extent_on, way_extents
from junctura.report.web.embedded import flat_track, plan_labels
from junctura.simulation.playback import Playback, PlayedSignal, PlayedTrain, Waypoint
from junctura.simulation.simulate import ARRIVALS

STANDS_TO = {
    "stop": "makes its stop",
    "loading": "is loading",
    "tipping": "is tipping",
    "reversal": "is reversing",
    "switches": "stands while the crew throws the switches",
}
OFF_THE_LAYOUT = -1

_DIGITS = 2


def opening_panes(runs: Sequence[Playback], opening: str) -> list[str]:
    """Return the variants that the replay opens with: the first, beside the page's own."""
    names = [run.variant for run in runs]
    second = [opening] if opening in names[1:] else names[-1:]
    return list(dict.fromkeys([*names[:1], *second]))


def replay_caption(runs: Sequence[Playback], assumed_traffic: bool) -> str:
    minutes = round(runs[0].end_s / 60)
    length = (
        f"{minutes} min" if minutes % 60 else f"{minutes // 60} hours".replace("1 hours", "hour")
    )
    same = ", with the same trains in each variant" if len(runs) > 1 else ""
    assumed = " The layout states no traffic, so these trains are assumed." * assumed_traffic
    return (
        f"The first {length} of the simulation{same}. {ARRIVALS[runs[0].arrivals]}.{assumed} "
        f"Where trains wait again and again, the track ahead of them limits the layout."
    )


def replay_data(playback: Playback, layout: Layout) -> dict[str, Any]:
    """Return one variant's run. A time that never comes is given as just after the end."""
    timings = (point.timing for train in playback.trains for point in train.waypoints)
    paths = {timing: n for n, timing in enumerate(dict.fromkeys(filter(None, timings)))}
    blocks = {block: n for n, block in enumerate(playback.blocks)}
    never_s, labels = playback.end_s + 1, plan_labels(layout)

    def called(name: str) -> str:
        """On a map, an element that has only a number for its id goes by its name."""
        return " ".join(labels.get(word, word) for word in name.split(" "))

    def times(*times_s: float) -> list[float]:
        return [_short(never_s if math.isinf(each) else each) for each in times_s]

    def train_data(train: PlayedTrain) -> dict[str, Any]:
        return {
            "name": train.name,
            "points": list(_points(train.waypoints, paths)),
            "holds": [
                n for block, *held_s in train.holds for n in (blocks[block], *times(*held_s))
            ],
            "finishes": [[_short(at_s), _short(kg / TONNE_KG)] for at_s, kg in train.finishes],
            "waits": [
                {
                    "times": times(wait.from_s, wait.until_s),
                    "place": called(wait.place),
                    "blocks": [blocks[block] for block in wait.blocks],
                    "train": wait.waited_for,
                    "block": None if wait.waited_at is None else blocks[wait.waited_at],
                }
                for wait in train.waits
            ],
        }

    return {
        "variant": playback.variant,
        "end": _short(playback.end_s),
        "origin": called(playback.axis.origin),
        "places": [
            [called(name), round(at_m)]
            for name, at_m in playback.axis.places_m.items()
            if not is_code(called(name))
        ],
        "paths": list(map(_path_data, paths)),
        "blocks": [
            {"id": called(name), "track": flat_track(way_extents(track))}
            for name, track in playback.blocks.values()
        ],
        "signals": [
            {**_signal_data(signal, layout), "proceeds": [times(*each) for each in proceeds]}
            for signal, proceeds in playback.signals.items()
        ],
        "trains": list(map(train_data, playback.trains)),
    }


def _points(waypoints: Sequence[Waypoint], paths: Mapping[Timing, int]) -> Iterator[list[float]]:
    """Yield the time, path, chainage and distance of each waypoint that says something new."""
    last: list[float] = []
    for time_s, timing, chainage_m, distance_m in waypoints:
        path = paths[timing] if timing else OFF_THE_LAYOUT
        if (point := [_short(time_s), path, _short(chainage_m), round(distance_m)]) != last:
            yield (last := point)


def _path_data(timing: Timing) -> dict[str, Any]:
    path, flow = timing.path, timing.flow
    return {
        "flow": flow.flow,
        "loaded": flow.payload_kg > 0,
        "length": _short(path.length_m),
        "trainLength": path.train_m,
        "track": flat_track(way_extents(path.ranges)),
        "stops": [[_short(stop.at_m), _stop_words(stop)] for stop in path.stops if stop.dwell_s],
    }


def _stop_words(stop: Stop) -> str:
    return STANDS_TO[stop.reason] + (f" at {stop.place}" if stop.place else "")


def _signal_data(signal: PlayedSignal, layout: Layout) -> dict[str, Any]:
    """A stated signal is on the plan already. An assumed one is given by the metre before it."""
    if signal.id:
        return {"id": signal.id}
    segment = layout.segments[signal.segment]
    from_m = max(signal.at_m - 1, 0.0)
    return {"track": flat_track([extent_on(segment, from_m, from_m + 1)])}


def _short(number: float) -> float:
    rounded = round(number, _DIGITS)
    return int(rounded) if rounded == int(rounded) else rounded

"""Replications: the same simulation with other seeds, pooled into one result."""

import math
import statistics
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, TypeVar

from msgspec import Struct, structs

from junctura.common.options import whole_number
from junctura.common.parallel import Progress, run_all

CONFIDENCE = 0.95
MAX_REPLICATIONS = 10_000

_MARGIN = "_margin"
_TRAINS = ("trains", "completed_trains", "waiting_trains", "held_trains")
_SUMMED = ("replications", "periods", "completed_tonnes", *_TRAINS)
_HIGHEST = ("max_queue", "deadlock")
_RANKED_BY = {"signals": "mean_queue", "sections": "occupancy"}

_Run = TypeVar("_Run", bound=Struct)


def replicate(
    once: Callable[..., _Run],
    seed: int,
    replications: int,
    executor: Executor | None,
    progress: Progress | None,
) -> _Run:
    """Call `once(seed=...)` with each seed from `seed` upwards, and pool the results."""
    seeds = range(seed, seed + whole_number("replications", replications, 1, MAX_REPLICATIONS))
    return pooled(run_all(partial(_with_seed, once), seeds, executor, progress))


def pooled(runs: Sequence[_Run], of: int = 0) -> _Run:
    """Return the runs as one: counts are added, and a figure that has a margin is averaged.

    Its new margin comes from the spread between the runs. A single run keeps its own. `of` counts
    the runs in all, where some lack this record because no train came to its place.
    """
    if (of := of or len(runs)) == 1:
        return runs[0]
    names = runs[0].__struct_fields__
    values = {name: [getattr(run, name) for run in runs] for name in names}
    made: dict[str, Any] = {}
    for name, each in values.items():
        if _MARGIN in name:
            figure = name.replace(_MARGIN, "")
            made[figure], made[name] = _estimate([*values[figure], *[0.0] * (of - len(runs))])
        elif name in _SUMMED:
            made[name] = sum(each)
        elif name in _HIGHEST:
            made[name] = max(each)
        elif name == "blockage":
            made[name] = next(filter(None, each), None)
        elif name == "flows" or name in _RANKED_BY:
            made[name] = _pooled_by_id(each, _RANKED_BY.get(name))
    return structs.replace(runs[0], **made)


def _pooled_by_id(lists: Sequence[Sequence[Any]], rank: str | None) -> tuple[Any, ...]:
    by_id: dict[str, list[Any]] = {}
    for record in (record for records in lists for record in records):
        by_id.setdefault(record.id, []).append(record)
    records = [pooled(each, len(lists)) for each in by_id.values()]
    return tuple(sorted(records, key=lambda each: -getattr(each, rank)) if rank else records)


def _estimate(values: Sequence[float]) -> tuple[float, float]:
    """Return the mean, and half the width of its confidence interval by Student's t."""
    from scipy.special import stdtrit

    t = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    return statistics.fmean(values), t * statistics.stdev(values) / math.sqrt(len(values))


def _with_seed(once: Callable[..., _Run], seed: int) -> _Run:
    return once(seed=seed)

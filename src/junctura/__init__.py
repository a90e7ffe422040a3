"""Junctura: routes, conflicts and capacity from a track plan.

The names in `__all__` are the public API. Every submodule is private and may change.

>>> import junctura
>>> round(junctura.compare(junctura.example("cross-cut-junction")).gain, 1)
2.5
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from junctura.common.notebook import RENDERERS as _RENDERERS

if TYPE_CHECKING:
    from junctura.common.errors import InputError as InputError
    from junctura.formats.examples import example as example
    from junctura.formats.reading import load as load
    from junctura.formats.schema import layout_schema as layout_schema
    from junctura.formats.writing import write_layout as write_layout
    from junctura.layout.from_graph import from_graph as from_graph
    from junctura.layout.model import Layout as Layout
    from junctura.report.drawing.draw import draw as draw
    from junctura.report.web.report import write_report as write_report
    from junctura.safety.plan import plan_safety as plan_safety
    from junctura.simulation.simulate import simulate as simulate
    from junctura.studies.capacity import assess_capacity as assess_capacity
    from junctura.studies.check.study import check as check
    from junctura.studies.compare import compare as compare
    from junctura.studies.conflicts import find_conflicts as find_conflicts
    from junctura.studies.fleet.study import size_fleet as size_fleet
    from junctura.studies.hump.study import assess_hump as assess_hump
    from junctura.studies.improve.study import improve as improve
    from junctura.studies.moving_block.safety import (
        assess_moving_block_safety as assess_moving_block_safety,
    )
    from junctura.studies.moving_block.safety import solve_chain as solve_chain
    from junctura.studies.moving_block.service import (
        assess_moving_block_service as assess_moving_block_service,
    )
    from junctura.studies.place_signals.study import place_signals as place_signals
    from junctura.studies.plan.study import plan as plan
    from junctura.studies.routes import find_routes as find_routes
    from junctura.studies.running_time.study import running_time as running_time
    from junctura.studies.sweep.study import sweep as sweep
    from junctura.studies.timetable.study import compress_timetable as compress_timetable
    from junctura.studies.verify.study import verify as verify
    from junctura.studies.workload.study import assess_workload as assess_workload

# Each name is imported on first use, so that a command loads only the libraries that it needs.
_MODULES = {
    "InputError": "common.errors",
    "Layout": "layout.model",
    "load": "formats.reading",
    "from_graph": "layout.from_graph",
    "example": "formats.examples",
    "write_layout": "formats.writing",
    "layout_schema": "formats.schema",
    "check": "studies.check.study",
    "verify": "studies.verify.study",
    "find_routes": "studies.routes",
    "find_conflicts": "studies.conflicts",
    "running_time": "studies.running_time.study",
    "assess_capacity": "studies.capacity",
    "compare": "studies.compare",
    "simulate": "simulation.simulate",
    "compress_timetable": "studies.timetable.study",
    "sweep": "studies.sweep.study",
    "plan": "studies.plan.study",
    "size_fleet": "studies.fleet.study",
    "place_signals": "studies.place_signals.study",
    "improve": "studies.improve.study",
    "plan_safety": "safety.plan",
    "assess_hump": "studies.hump.study",
    "assess_moving_block_service": "studies.moving_block.service",
    "assess_moving_block_safety": "studies.moving_block.safety",
    "solve_chain": "studies.moving_block.safety",
    "assess_workload": "studies.workload.study",
    "draw": "report.drawing.draw",
    "write_report": "report.web.report",
}

__all__ = list(_MODULES)


def _plan_svg(layout: "Layout") -> str:
    from junctura.report.drawing.draw import plan_svg

    return plan_svg(layout)


_RENDERERS["svg"] = _plan_svg


@cache
def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'junctura' has no attribute {name!r}")
    found = getattr(import_module(f"junctura.{_MODULES[name]}"), name)
    if isinstance(found, type):
        return found
    from junctura.public import published

    return published(found, name)


def __dir__() -> list[str]:
    return __all__

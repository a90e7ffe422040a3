"""Putting the page together."""

import base64
import hashlib
import re
from collections.abc import Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup, escape

from junctura.interlocking.conflicts import KINDS
from junctura.layout.model import Layout
from junctura.report.drawing import furniture, paints
from junctura.report.drawing.subjects import load_paints
from junctura.report.figures.catalogue import figures_of
from junctura.report.page import Table
from junctura.report.route_index import RouteIndex, route_indexes
from junctura.report.text import cell_text, printable
from junctura.report.views import compare as compare_view
from junctura.report.views.capacity import hidden_overload, limiting
from junctura.report.web.answer import capacity_cards, study_cards
from junctura.report.web.drawings import Drawing, drawings_of, sample
from junctura.report.web.embedded import embedded, index_data, load_data
from junctura.report.web.replay import opening_panes, replay_caption, replay_data
from junctura.report.web.whereabouts import position_of
from junctura.report.words import counted
from junctura.studies.capacity import AreaCapacity
from junctura.studies.check.study import check
from junctura.studies.compare import Comparison, VariantCapacity
from junctura.studies.run_all import run_all_studies

MAX_FINDINGS = 200
SCRIPTS = (
    "dom", "address", "track", "marks", "viewport", "plan", "table", "grid", "run", "graph", "pane",
    "replay", "study",
)  # fmt: skip
"""They are joined into one module, in this order."""
STYLES = ("page", "plan", "tables", "replay", "print")

_CODE = re.compile("`([^`]+)`")
_ASSETS = files(__package__) / "assets"


def page_of(layout: Layout, schematic: bool = False) -> str:
    studies, review = run_all_studies(layout), check(layout)
    comparison, opening = studies.comparison, layout.variant(None)[0]
    indexes, runs = route_indexes(layout), studies.playbacks
    loads = _loads(comparison, indexes)
    drawings = {
        index: _drawings(
            index, [loads[n] for n in indexes if indexes[n] is index], comparison.limit, schematic
        )
        for index in dict.fromkeys(indexes.values())
    }
    pens = paints.load_pens(comparison.limit)
    invented = {each.name for each in comparison.variants if each.assumed_traffic}
    data = {
        "limit": comparison.limit,
        "kinds": KINDS,
        "bands": pens,
        "opening": opening,
        "indexes": [index_data(index, each) for index, each in drawings.items()],
        "runs": [replay_data(run, indexes[run.variant].layout) for run in runs],
        "variants": [
            {
                "name": name,
                "index": list(drawings).index(index),
                "loads": [load_data(a, comparison.limit, name in invented) for a in loads[name]],
            }
            for name, index in indexes.items()
        ],
    }
    verdicts = list(study_cards(studies))
    script = _joined(SCRIPTS, "js")
    assumed = [*studies.assumptions, *(each for one in drawings for each in one.assumptions)]
    return _template().render(
        name=layout.name,
        credit=layout.description.credit,
        counts=review.counts,
        comparison=comparison,
        opening=opening,
        cards=[
            [*capacity_cards(each, comparison.limit, _where(indexes[each.name], each)), *verdicts]
            for each in comparison.variants
        ],
        cautions=[
            "" if each.assumed_traffic else hidden_overload(each.areas, comparison.limit)
            for each in comparison.variants
        ],
        variants=_filled(
            next(t for t in compare_view.page(comparison).body if isinstance(t, Table))
        ),
        runs=runs,
        panes=opening_panes(runs, opening),
        replay_caption=runs and replay_caption(runs, comparison.variants[0].assumed_traffic),
        route_notes=[index.assumptions for index in indexes.values()],
        drawings=list(drawings.values()),
        load_key=[sample(entry) for entry in furniture.pen_entries([*pens, paints.JUNCTION])],
        figures=[(each, Markup(each.svg())) for each in figures_of(studies)],
        assumptions=list(dict.fromkeys(assumed)),
        findings=review.findings[:MAX_FINDINGS],
        more_findings=len(review.findings[MAX_FINDINGS:]),
        version=_version(),
        data=embedded(data),
        style=Markup(_joined(STYLES, "css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _loads(
    comparison: Comparison, indexes: Mapping[str, RouteIndex]
) -> dict[str, list[AreaCapacity]]:
    """Return each variant's figures, in the order of its index's areas."""
    loads = {}
    for variant in comparison.variants:
        by_id = {area.id: area for area in variant.areas}
        loads[variant.name] = [by_id[area.id] for area in indexes[variant.name].areas]
    return loads


def _where(index: RouteIndex, variant: VariantCapacity) -> str:
    name = limiting(variant).id
    return position_of(index.layout, next(each for each in index.areas if each.id == name))


def _drawings(
    index: RouteIndex, loads: Sequence[Sequence[AreaCapacity]], limit: float, schematic: bool
) -> list[Drawing]:
    """Draw an index with room for the figures of all its variants. The script fills them in."""
    highest = [max(area.utilisation for area in each) for each in zip(*loads, strict=True)]
    return drawings_of(
        index.layout, *load_paints(index.areas, index.extents, highest, limit), schematic
    )


def _version() -> str:
    try:
        return version("junctura")
    except PackageNotFoundError:
        return "from source"


def _joined(names: Sequence[str], suffix: str) -> str:
    return "\n".join((_ASSETS / f"{name}.{suffix}").read_text("utf-8") for name in names)


def _prose(message: object) -> Markup:
    """Return a message as text, with what it has between backticks set as code."""
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(printable(str(message))))))


def _filled(table: Table) -> Table:
    """Return a table without its empty columns."""
    rows = list(table.rows)
    kept = [n for n in range(len(table.columns)) if any(row[n] not in (None, "") for row in rows)]
    columns = [table.columns[n] for n in kept]
    return Table(table.title, columns, [[row[n] for n in kept] for row in rows], table.note)


def _template() -> jinja2.Template:
    def plain(value: Any) -> Any:
        return printable(value) if type(value) is str else value

    environment = jinja2.Environment(
        autoescape=True,
        finalize=plain,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["prose"] = _prose
    environment.globals |= {"cell_text": cell_text, "counted": counted}
    return environment.from_string((_ASSETS / "page.html").read_text("utf-8"))

"""The conflict table as a grid."""

import math

from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from junctura.report import words
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.marks import label
from junctura.studies.conflicts import ConflictTable

LARGEST_GRID = 500
MAX_LABELS = 64
LABEL_POINTS = 350
"""The type sizes of all the labels along one side add up to no more than this."""
HEIGHTS_IN = (4.0, 7.0)
ROW_IN = 0.3


def conflicts_figure(result: ConflictTable) -> NamedFigure:
    ids = result.ids
    if not ids:
        raise nothing_to_draw(f"the layout has no {result.of}")
    if len(ids) > LARGEST_GRID:
        raise nothing_to_draw(f"{len(ids):,} {result.of} are too many for one grid")

    def paint(figure: Figure) -> None:
        axes, cells = figure.add_subplot(), result.matrix.toarray().astype(int)
        cells[range(len(ids)), range(len(ids))] = 2
        colours = ListedColormap(["white", marks.colour(0), marks.GREY])
        axes.imshow(cells, colours, vmin=0, vmax=2, interpolation="none")
        named = range(0, len(ids), math.ceil(len(ids) / MAX_LABELS))
        names = [label(ids[n]) for n in named]
        axes.set_xticks(named, names, rotation=90 * (max(map(len, names)) > 2))
        axes.set_yticks(named, names)
        axes.tick_params(length=0, labelsize=min(marks.SMALL, LABEL_POINTS / len(named)))
        axes.grid(False)
        if len(ids) <= MAX_LABELS:
            edges = [n - 0.5 for n in range(len(ids) + 1)]
            for rule in (axes.hlines, axes.vlines):
                rule(edges, edges[0], edges[-1], marks.FAINT, linewidth=0.8)
        keys = [(Patch(color=marks.colour(0)), "conflict"), (Patch(color=marks.GREY), "itself")]
        marks.legend(figure, keys)

    pairs = words.counted(sum(result.excluded) / 2, "pair")
    caption = f"Two {result.of} that meet in a dark cell exclude each other: {pairs} in all."
    height_in = min(max(ROW_IN * len(ids), HEIGHTS_IN[0]), HEIGHTS_IN[1])
    return NamedFigure("conflicts", f"Conflicts between {result.of}", caption, paint, height_in)

"""A scene as PNG or PDF, through matplotlib. One pixel of the scene is one point."""

import io
import warnings
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from matplotlib.text import Text as Lettering
from matplotlib.transforms import Affine2D, Transform

from junctura.report.drawing.shapes import (
    BASELINE_EMS,
    DISC_RIM_PX,
    FONTS,
    Disc,
    Scene,
    Shape,
    Stroke,
)

POINTS_PER_INCH = 72
PNG_MAGNIFICATION = 2.0
LONGEST_PNG_PX = 16_000
MAX_PNG_PIXELS = 40e6
LONGEST_PDF_PT = 14_400
"""PDF readers refuse a longer page."""

_ALIGNMENTS: dict[str, Any] = {"start": "left", "middle": "center", "end": "right"}


def printed(scene: Scene, format: str) -> bytes:
    box = scene.box
    longest = max(box.width, box.height)
    size = min(1.0, LONGEST_PDF_PT / longest)
    by_area = (MAX_PNG_PIXELS / (box.width * box.height)) ** 0.5
    pixels = min(PNG_MAGNIFICATION, LONGEST_PNG_PX / longest, by_area) / size
    inches = size / POINTS_PER_INCH
    figure = Figure(figsize=(box.width * inches, box.height * inches))
    paper = Affine2D().translate(-box.left, -box.bottom).scale(inches, -inches)
    installed = set(font_manager.get_font_names())
    style: dict[Any, Any] = {
        "font.family": [font for font in FONTS if font in installed],
        "pdf.fonttype": 42,
    }
    picture = io.BytesIO()
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        placed = [((0.0, 0.0), scene.strokes), *((mark.at, mark.shapes) for mark in scene.marks)]
        for at, shapes in placed:
            transform = Affine2D().translate(*at) + paper + figure.dpi_scale_trans
            for shape in shapes:
                figure.add_artist(_artist(shape, transform, size))
        undated = {"CreationDate": None} if format == "pdf" else {}
        figure.savefig(picture, format=format, dpi=pixels * POINTS_PER_INCH, metadata=undated)
    return picture.getvalue()


def _artist(shape: Shape, transform: Transform, size: float) -> PathPatch | Circle | Lettering:
    if isinstance(shape, Stroke):
        closed = bool(shape.fill)
        paths = [Path([*line, line[0]] if closed else line, closed=closed) for line in shape.lines]
        dashes = tuple(dash / shape.width for dash in shape.dashes)
        return PathPatch(
            Path.make_compound_path(*paths),
            facecolor=shape.fill or "none",
            edgecolor=shape.colour,
            linewidth=shape.width * size,
            linestyle=(0, dashes) if dashes else "solid",
            joinstyle="round",
            transform=transform,
        )
    if isinstance(shape, Disc):
        return Circle(
            shape.at,
            shape.radius,
            facecolor=shape.fill,
            edgecolor=shape.colour,
            linewidth=DISC_RIM_PX * size,
            transform=transform,
        )
    return Lettering(
        shape.at[0],
        shape.at[1] + BASELINE_EMS * shape.size,
        shape.text,
        color=shape.colour,
        fontsize=shape.size * size,
        fontweight="bold" if shape.style == "bold" else "normal",
        fontstyle="italic" if shape.style == "italic" else "normal",
        horizontalalignment=_ALIGNMENTS[shape.anchor],
        parse_math=False,
        transform=transform,
    )

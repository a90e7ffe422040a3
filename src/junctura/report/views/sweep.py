"""A sweep as Seweryn's tables: utilisation and capacity, with a column for each speed."""

from collections.abc import Iterator, Sequence

from junctura.report.data import records_table
from junctura.report.page import Cell, Column, Lines, Page, Table, first_rows
from junctura.report.words import per_period
from junctura.studies.sweep import Knee, Point, Sweep

MOST_SPEEDS = 10
"""With more speeds than this, each gets a row, not a column."""
MOST_ROWS = 60

HEADINGS = {
    "variant": "variant",
    "train_length_m": "length m",
    "payload_t": "payload t",
    "speed_km_h": "km/h",
    "demand": "demand",
}


def page(result: Sweep) -> Page:
    period = per_period(result.period_s)
    at_limit = f"at the limit of {result.limit:g}"
    body: list[Table | Lines | str] = [
        _pivot(result.points, "Utilisation of the bottleneck", "utilisation", 3, ()),
        _pivot(
            result.points,
            f"Capacity {at_limit}: trains {period} through the bottleneck, in all directions",
            "capacity_trains",
            1,
            ("demand", "payload_t"),
        ),
    ]
    if any(point.capacity_tonnes for point in result.points):
        title = f"Capacity {at_limit}: tonnes {period}"
        body.append(_pivot(result.points, title, "capacity_tonnes", 0, ("demand",)))
    bottlenecks = {point.bottleneck for point in result.points}
    if len(bottlenecks) > 1:
        body.append(
            _pivot(result.points, "Bottleneck", "bottleneck", None, ("demand", "payload_t"))
        )
    elif area := bottlenecks.pop():
        body.append(f"The bottleneck is {area} throughout.")
    return Page(f"{result.name}: sweep", body, list(_knees_in_words(result)))


def sheet(result: Sweep) -> Table:
    return records_table(result.points, Point.__struct_fields__)


def _pivot(
    points: Sequence[Point], title: str, figure: str, digits: int | None, idle: Sequence[str]
) -> Table:
    """Return one figure, with rows for all that was swept but the `idle` keys."""
    speeds = list(dict.fromkeys(point.speed_km_h for point in points))
    across = len(speeds) <= MOST_SPEEDS
    keys = [
        key
        for key in HEADINGS
        if key not in (*idle, *["speed_km_h"] * across)
        and (key == "variant" or len({getattr(point, key) for point in points}) > 1)
    ]
    cells: dict[tuple[str, ...], dict[float | None, Cell]] = {}
    for point in points:
        row = cells.setdefault(tuple(_label(getattr(point, key)) for key in keys), {})
        row[point.speed_km_h if across else None] = getattr(point, figure)
    columns = {speed: f"{speed:g} km/h" for speed in speeds} if across else {None: ""}
    headings = [Column(HEADINGS[key]) for key in keys]
    rows = ((*labels, *map(row.get, columns)) for labels, row in cells.items())
    table = Table(title, [*headings, *(Column(each, digits) for each in columns.values())], rows)
    return first_rows(table, MOST_ROWS, "rows")


def _label(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.5g}"


def _knees_in_words(result: Sweep) -> Iterator[str]:
    lengths = len({knee.train_length_m for knee in result.knees}) > 1
    for knee in result.knees[:MOST_SPEEDS]:
        name = knee.variant + (f", {knee.train_length_m:g} m trains" if lengths else "")
        yield f"{name}: {_knee_in_words(result.points, knee)}"


def _knee_in_words(points: Sequence[Point], knee: Knee) -> str:
    most = {
        point.speed_km_h: point.most_demand or 0.0
        for point in points
        if (point.variant, point.train_length_m) == (knee.variant, knee.train_length_m)
    }
    start, top = knee.speed_km_h or min(most), max(most)
    change = most[top] / most[start] - 1
    step = f"from {start:g} to {top:g} km/h, capacity {'falls' if change < 0 else 'rises'}"
    if knee.speed_km_h is None:
        return f"speed still pays at {top:g} km/h; {step} by {abs(change):.0%}."
    return f"little is gained beyond {start:g} km/h; {step} by {abs(change):.0%}."

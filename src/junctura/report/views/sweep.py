"""A sweep as Seweryn's tables: utilisation and capacity, with a column for each speed."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

from junctura.report.data import ending_with
from junctura.report.page import Cell, Column, Lines, Page, Table, first_rows
from junctura.report.words import counted, figure, per_period, traffic, train_digits
from junctura.studies.sweep.points import ENOUGH, Knee, Point, SimulatedPoint
from junctura.studies.sweep.simulations import Outcome
from junctura.studies.sweep.study import Sweep

MAX_SPEEDS = 10
"""With more speeds than this, each gets a row, not a column."""
MAX_ROWS = 60
MAX_ANSWERS = 10
MAX_PROBLEMS = 5

HEADINGS = {
    "variant": "variant",
    "train_length_m": "length m",
    "payload_t": "payload t",
    "speed_km_h": "km/h",
    "demand": "demand",
}
_UNITS = {
    "train_length_m": "{:g} m trains",
    "payload_t": "{:g} t",
    "speed_km_h": "{:g} km/h",
    "demand": "a demand of {:.4g}",
}
_COMPLETED = ("tonnes_per_period", "trains_per_period")
KEY_ASSUMPTIONS = ("swept-payload", "swept-length", "swept-speed", "demand", "arrivals", "pairwise")


def page(result: Sweep) -> Page:
    period = per_period(result.period_s)
    at_limit = f"at the limit of {result.limit:g}"
    body: list[Table | Lines | str] = [
        _pivot(result.points, "Utilisation of the bottleneck", "utilisation", 3, ()),
        _pivot(
            result.points,
            f"Capacity {at_limit}: trains {period} through the bottleneck, in all directions",
            "capacity_trains",
            train_digits(point.capacity_trains or 0.0 for point in result.points),
            ("demand", "payload_t"),
        ),
    ]
    if any(point.layout_capacity_tonnes for point in result.points):
        title = f"Capacity {at_limit}: tonnes {period}"
        body.append(_pivot(result.points, title, "layout_capacity_tonnes", 0, ("demand",)))
    bottlenecks = {point.bottleneck_name for point in result.points} - {None}
    if len(bottlenecks) > 1:
        body.append(
            _pivot(result.points, "Bottleneck", "bottleneck_name", None, ("demand", "payload_t"))
        )
    remarks = [" ".join(_knees_in_words(result))]
    if simulated := [point for point in result.points if isinstance(point, SimulatedPoint)]:
        body.insert(0, _simulations(simulated, period, result.replications))
        remarks.append(" ".join(_fleets_in_words(simulated, period)[:MAX_ANSWERS]))
    answer = " ".join(_answer(result, simulated))
    remarks += _problems(result.points)
    return Page(f"{result.name}: sweep", body, [answer, *filter(None, remarks)], KEY_ASSUMPTIONS)


def sheet(result: Sweep) -> Table:
    keys, last = Point.__struct_fields__, ("bottleneck_name", "reached_speed_km_h", "problem")
    if result.replications:
        keys += ("fleet", "enough_fleet", *(f"simulation.{k}" for k in Outcome.__struct_fields__))
    paths = ending_with(keys, *last)
    columns = [Column(path.rpartition(".")[2]) for path in paths]
    return Table("", columns, map(attrgetter(*paths), result.points))


def _answer(result: Sweep, simulated: Sequence[SimulatedPoint]) -> Iterator[str]:
    """Name the best point, and say how many are over the limit."""
    points, period = result.points, per_period(result.period_s)
    if simulated:
        most = max(simulated, key=attrgetter(*(f"simulation.{key}" for key in _COMPLETED)))
        done = traffic(most.simulation.trains_per_period, most.simulation.tonnes_per_period)
        fleet = f", a fleet of {most.fleet}" * bool(most.fleet)
        yield f"The simulation runs most with {_name(most, points)}{fleet}: {done} {period}."
    best = max(points, key=lambda p: (p.layout_capacity_tonnes or 0.0, p.capacity_trains or 0.0))
    if best.capacity_trains is None:
        yield "No train runs at any point of the sweep."
        return
    name, place = _name(best, points, but="demand"), best.bottleneck_name
    amount = f"{traffic(best.capacity_trains)} {period} through {place}"
    if best.layout_capacity_tonnes:
        amount = f"{figure(best.layout_capacity_tonnes)} t {period}, limited by {place}"
    unchecked = "" if simulated else "; this is not checked by simulation"
    yield f"The pairwise capacity is highest with {name}: {amount}{unchecked}."
    over = sum((point.utilisation or 0.0) > result.limit for point in points)
    if any(each.code == "assumed-traffic" for each in result.assumptions):
        yield "The traffic is only assumed, so it shows no overload."
    else:
        share = f"{over or 'none'} of {counted(len(points), 'point')}"
        yield f"The utilisation is over the limit of {result.limit:g} at {share}."


def _name(point: Point, points: Sequence[Point], but: str = "") -> str:
    """Return a point's variant, and its value of whatever else was swept."""
    keys = [key for key in _swept(points) if key in _UNITS and key != but]
    return ", ".join((point.variant, *(_UNITS[key].format(getattr(point, key)) for key in keys)))


def _swept(points: Sequence[Point]) -> list[str]:
    """Return the variant, and whatever else differs between the points."""
    differs = (key for key in HEADINGS if len({getattr(point, key) for point in points}) > 1)
    return list(dict.fromkeys(("variant", *differs)))


def _problems(points: Sequence[Point]) -> Iterator[str]:
    """Name the first point of each problem; those at which no train runs go first."""
    first: dict[str, Point] = {}
    for point in sorted(points, key=lambda point: point.utilisation is not None):
        if point.problem:
            first.setdefault(point.problem, point)
    for problem, point in list(first.items())[:MAX_PROBLEMS]:
        yield f"Warning: {_name(point, points, but='demand')}: {problem}."
    if len(first) > MAX_PROBLEMS:
        yield "Other points have such problems too; --format csv gives that of each."


def _simulations(points: Sequence[SimulatedPoint], period: str, replications: int) -> Table:
    labels = {key: HEADINGS[key] for key in _swept(points)}
    labels |= {"fleet": "fleet"} if points[0].fleet else {}
    digits = train_digits(point.simulation.trains_per_period for point in points)
    figures = {
        "trains_per_period": Column("trains", digits),
        "trains_per_period_margin": Column("+/-", 1),
    }
    if any(point.simulation.tonnes_per_period for point in points):
        figures["tonnes_per_period"] = Column("tonnes", 0)
    figures |= {
        "mean_wait_s": Column("mean wait s", 0),
        "mean_wait_margin_s": Column("+/-", 0),
        "p95_wait_s": Column("95 % wait s", 0),
    }
    rows = (
        (
            *(_label(getattr(point, key)) for key in labels),
            *(getattr(point.simulation, key) for key in figures),
            "cannot run" if point.simulation.deadlock else "",
        )
        for point in points
    )
    columns = [*map(Column, labels.values()), *figures.values(), Column("")]
    title = f"Simulated: completed {period}, from {counted(replications, 'run')} of each point"
    note = "+/- is for 95 % confidence."
    if any(point.simulation.deadlock for point in points):
        note += " Where trains cannot run, they stall, or have no room to stand or to pass."
    table = Table(title, columns, rows, note)
    return first_rows(table, MAX_ROWS, "rows")


def _fleets_in_words(points: Sequence[SimulatedPoint], period: str) -> list[str]:
    largest, lines = max(point.fleet or 0 for point in points), []
    for point in points:
        if (
            point.fleet
            and point.fleet == point.enough_fleet
            and points[0].fleet != points[-1].fleet
        ):
            others = (
                f"{HEADINGS[key]} {_label(getattr(point, key))}" for key in _swept(points)[1:]
            )
            done = point.simulation
            how = f"at least {ENOUGH:.0%} of what any fleet of the sweep does"
            lines.append(
                f"{', '.join((point.variant, *others))}: a fleet of {point.fleet} completes "
                f"{traffic(done.trains_per_period, done.tonnes_per_period)} {period}, "
                f"{'and a larger one may do more' if point.fleet == largest else how}."
            )
    return lines


def _pivot(
    points: Sequence[Point], title: str, shown: str, digits: int | None, idle: Sequence[str]
) -> Table:
    """Return one figure, with rows for all that was swept but `idle` keys that leave it alone."""
    speeds = list(dict.fromkeys(point.speed_km_h for point in points))
    across = len(speeds) <= MAX_SPEEDS
    swept = _swept(points)
    idle = [key for key in idle if not _changes(points, shown, [k for k in swept if k != key])]
    keys = [key for key in swept if key not in (*idle, *["speed_km_h"] * across)]
    cells: dict[tuple[str, ...], dict[float | None, Cell]] = {}
    for point in points:
        row = cells.setdefault(tuple(_label(getattr(point, key)) for key in keys), {})
        row[point.speed_km_h if across else None] = getattr(point, shown)
    columns = {speed: f"{speed:g} km/h" for speed in speeds} if across else {None: ""}
    headings = [Column(HEADINGS[key]) for key in keys]
    rows = ((*labels, *map(row.get, columns)) for labels, row in cells.items())
    table = Table(title, [*headings, *(Column(each, digits) for each in columns.values())], rows)
    return first_rows(table, MAX_ROWS, "rows")


def _changes(points: Sequence[Point], shown: str, keys: Sequence[str]) -> bool:
    """Tell whether a figure differs between points that agree in these keys."""
    rows = set(map(attrgetter(*keys), points))
    return len(set(map(attrgetter(*keys, shown), points))) > len(rows)


def _label(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.5g}"


def _knees_in_words(result: Sweep) -> Iterator[str]:
    lengths = len({knee.train_length_m for knee in result.knees}) > 1
    for knee in result.knees[:MAX_ANSWERS]:
        name = knee.variant + (f", {knee.train_length_m:g} m trains" if lengths else "")
        name += f", {knee.payload_t:g} t" if knee.payload_t else ""
        yield f"{name}: {_knee_in_words(result.points, knee)}"


def _knee_in_words(points: Sequence[Point], knee: Knee) -> str:
    most = {
        point.speed_km_h: point.most_demand
        for point in points
        if (point.variant, point.train_length_m) == (knee.variant, knee.train_length_m)
        and knee.payload_t in (None, point.payload_t)
        and point.most_demand
    }
    if len(most) < 2:
        return "the services leave too little room to compare speeds."
    start, top = knee.speed_km_h or min(most), max(most)
    change = most[top] / most[start] - 1
    step = f"from {start:g} to {top:g} km/h, capacity {'falls' if change < 0 else 'rises'}"
    if knee.speed_km_h is None:
        return f"speed still pays at {top:g} km/h; {step} by {abs(change):.0%}."
    return f"little is gained beyond {start:g} km/h; {step} by {abs(change):.0%}."

from junctura.cli import options as opt


def capacity(
    file: opt.LayoutFile,
    variant: opt.Variant = None,
    speed: opt.Speed = None,
    interval: opt.Interval = None,
    limit: opt.Limit = None,
    explain: opt.Explain = False,
    area: opt.Area = None,
    timetable: opt.Timetable = None,
    date: opt.Date = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show how loaded each junction and line is, and name the bottleneck."""
    from junctura.cli import reading
    from junctura.cli.console import open_layout, protect, show
    from junctura.cli.progress import waiting
    from junctura.report.views import capacity as view
    from junctura.studies.capacity import assess_capacity

    protect(filter(None, [timetable]), output)
    options = opt.given(
        variant=variant, speed=speed, interval=interval, limit=limit, timetable=timetable,
        date=date, encoding=reading.chosen().get("encoding"),
    )  # fmt: skip
    layout = open_layout(file, output)
    with waiting("timing the trains"):
        result = assess_capacity(layout, explain=explain, area=area, **options)
    show(result, view, format, output, plot)

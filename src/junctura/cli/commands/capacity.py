from junctura.cli import options as opt


def capacity(
    file: opt.LayoutFile,
    variant: opt.Variant = None,
    speed: opt.Speed = None,
    interval: opt.Interval = None,
    limit: opt.Limit = None,
    explain: opt.Explain = False,
    area: opt.Area = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show how loaded each junction and line is, and name the bottleneck."""
    from junctura.cli.console import open_layout, show
    from junctura.cli.progress import waiting
    from junctura.report.views import capacity as view
    from junctura.studies.capacity import assess_capacity

    options = opt.given(variant=variant, speed=speed, interval=interval, limit=limit)
    layout = open_layout(file, output)
    with waiting("timing the trains"):
        result = assess_capacity(layout, explain=explain, area=area, **options)
    show(result, view, format, output, plot)

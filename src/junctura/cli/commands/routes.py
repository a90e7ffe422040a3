from junctura.cli import options as opt


def routes(
    file: opt.LayoutFile,
    variant: opt.TrackVariant = None,
    alternatives: opt.Alternatives = None,
    flank: opt.Flank = False,
    shunting: opt.Shunting = False,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """List the routes, with their switch positions and sections."""
    from junctura.cli.console import open_layout, show
    from junctura.cli.progress import waiting
    from junctura.report.views import routes as view
    from junctura.studies.routes import find_routes

    options = opt.given(variant=variant, alternatives=alternatives, flank=flank, shunting=shunting)
    layout = open_layout(file, output)
    with waiting("finding the routes"):
        result = find_routes(layout, **options)
    show(result, view, format, output)

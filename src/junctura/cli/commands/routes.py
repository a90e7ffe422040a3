from junctura.cli import options as opt


def routes(
    file: opt.LayoutFile,
    variant: opt.TrackVariant = None,
    alternatives: opt.Alternatives = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """List the routes, with their switch positions and sections."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import routes as view
    from junctura.studies.routes import find_routes

    layout = open_layout(file, output)
    result = find_routes(layout, **opt.given(variant=variant, alternatives=alternatives))
    show(result, view, format, output)

import typer

from junctura.cli import options as opt
from junctura.cli import reading


def check(file: opt.LayoutFile, format: opt.OutputFormat = None, output: opt.Output = None) -> None:
    """Count what a layout holds, and review its design."""
    from junctura.cli.console import protect, show, tell
    from junctura.cli.progress import waiting
    from junctura.common.errors import InputError
    from junctura.formats.reading import load
    from junctura.report.views import check as view
    from junctura.studies.check import study

    try:
        with waiting("reading the layout"):
            layout = load(file, **reading.chosen())
    except InputError as error:
        protect([file], output)
        review = study.review_of_error(str(file), error)
    else:
        protect(layout.document.files, output)
        with waiting("checking"):
            review = study.check(layout)
    if review.passed or output or format not in (None, opt.ResultFormat.table):
        show(review, view, format, output)
    if not review.passed:
        tell(review.findings)
        raise typer.Exit(1)

from typing import Annotated

from typer import Argument

from junctura.cli import options as opt


def example(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The layout to write out.")] = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """List the shipped layouts, or write one out to start from."""
    from junctura.cli.console import chosen_format, say, show, write
    from junctura.formats import examples
    from junctura.formats.writing import write_layout
    from junctura.report.views import examples as view
    from junctura.studies.examples import list_examples

    if name is None:
        show(list_examples(), view, format, output)
        return
    if output and output.suffix.lower() in (".xlsx", ".geojson", ".graphml"):
        write_layout(examples.example(name), output)
        return
    text = examples.example_text(name, chosen_format(format, output).value)
    if output and (base := examples.copy_base(name, output)):
        say(f"{output} lies over {base}, which is written beside it")
    write([text], output)

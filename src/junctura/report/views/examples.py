"""The list of shipped layouts."""

from junctura.report.data import records_table
from junctura.report.page import Page, Table
from junctura.studies.examples import Example, Examples


def page(result: Examples) -> Page:
    answer = (
        f"Junctura comes with {len(result.examples)} layouts. Write one out to start from with "
        f"`junctura example NAME -o FILE`."
    )
    return Page(result.name, [sheet(result)], [answer])


def sheet(result: Examples) -> Table:
    return records_table(result.examples, Example.__struct_fields__)

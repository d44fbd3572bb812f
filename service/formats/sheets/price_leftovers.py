"""Says what a price sheet holds that was not used, or not as its header suggests."""

from collections.abc import Collection, Sequence

from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.grids import Grid
from lowpeak.service.formats.sheets.header_units import time_paid_for
from lowpeak.service.formats.sheets.table import Table, letters_of

KNOWN_HEADERS = "Price, A day on site, Each arrival, Owned, At most, Crew range or Counts"


def warn_of_leftovers(
    table: Table, grids: Sequence[Grid], cells_read: Collection[tuple[int, int]], warnings: ImportWarnings
) -> None:
    """`cells_read` has the row's number and the column of each."""
    names = table.roles["resource"]
    for row in table.rows:
        for column in range(len(row.cells)):
            if column not in names and table.cell(row, column) and (row.number, column) not in cells_read:
                _warn_of_cell(table, row.number, column, table.cell(row, column), warnings)
    for role in ("price", "mobilisation_cost"):
        if time_paid_for(table.header(role)) and any(table.filled(role)):
            message = (
                "These columns of the price sheet name a time, but were read as sums that are paid once "
                "(for a rate, head the column A day on site)"
            )
            warnings.add("assumed-unit", message, item=table.header(role))
    if table.ends_at is not None:
        warnings.add(
            "ignored-rows", f"The price sheet's second table, from row {table.ends_at}, was not used"
        )
    for grid in grids:
        if grid is not table.grid and any(map(any, grid.rows)):
            warnings.add("ignored-sheets", "These sheets beside the prices were not used", item=grid.name)


def _warn_of_cell(table: Table, row: int, column: int, cell: str, warnings: ImportWarnings) -> None:
    if column in table.columns.values():
        message = "These cells of the price sheet were not used, as a date or a late cost stands under Price"
        warnings.add("ignored-rows", message, item=f"{letters_of(column)}{row}")
        return
    header = table.header(column) or f"column {letters_of(column)}"
    # A note may hold a number too, but seldom begins with one.
    if any(character.isdigit() for character in cell[:5]):
        message = (
            "These columns of the price sheet hold numbers, but were not used "
            f"(to use one, head it {KNOWN_HEADERS})"
        )
        warnings.add("unread-column", message, item=header)
    else:
        warnings.add("ignored-columns", "These columns of the price sheet were not used", item=header)

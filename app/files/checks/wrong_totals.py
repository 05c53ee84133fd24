"""Holds the counts of a sheet against its own totals, which can point to a mistyped cell."""

from collections.abc import Sequence

from app import words
from app.files.candidates import doubts
from app.files.cells.addresses import column_name
from app.files.mapping import COUNTS_IN_COLUMNS, single_columns
from app.files.messages import RowNumbers, quote, row_name
from app.files.reading import Reading
from app.files.tables.table import Table
from app.files.totals.derived_figures import count_in
from app.language import _, ngettext

_MOST_CELLS = 200_000


def check_totals(whole: Table, reading: Reading) -> list[str]:
    """`whole` still has its rows of totals."""
    mapping, roles = reading.mapping, reading.row_roles
    counted = [whole.columns.index(name) for name in mapping.tally_columns or ()]
    if mapping.layout not in COUNTS_IN_COLUMNS or len(counted) < 2:
        return []
    if whole.row_count * len(whole.columns) > _MOST_CELLS:
        return []
    rows = {n: [count_in(cell, whole.delimiter) for cell in cells] for n, cells in whole}
    data = {n: cells for n, cells in rows.items() if n not in roles}
    used = {*single_columns(dict(mapping)), *(mapping.tally_columns or ())}
    across = [sum(cells[at] or 0 for at in counted) for cells in data.values()]
    down = [sum(cells[at] or 0 for cells in data.values()) for at in counted]
    others = [at for at, name in enumerate(whole.columns) if name not in used]
    totals = [cells for n, cells in rows.items() if roles.get(n) == "total"]
    numbers = list(data)
    rows_off = _excess(across, [[cells[at] for cells in data.values()] for at in others])
    columns_off = _excess(down, [[cells[at] for at in counted] for cells in totals])
    for row, excess in rows_off.items():
        for column in (at for at, same in columns_off.items() if same == excess):
            typed = data[numbers[row]][counted[column]] or 0
            if typed >= excess:
                finding = _crossing(whole, numbers[row], counted[column], typed, typed - excess)
                advice = _("Correct the cell or the totals in the file, or keep the counts.")
                return doubts.unless_overruled(mapping.read_as, "typed", finding, advice)
    return RowNumbers(numbers[row] for row in rows_off).notice(
        ngettext(
            "%(count)s row does not add up to its total, so check the sheet for a slip",
            "%(count)s rows do not add up to their totals, so check the sheet for slips",
            len(rows_off),
        )
    )


def _excess(sums: Sequence[int], lines: Sequence[Sequence[int | None]]) -> dict[int, int]:
    """How far each sum is over its total, in the line that is most like the totals."""

    def agreeing(line: Sequence[int | None]) -> int:
        return sum(bool(own) and own == total for own, total in zip(sums, line, strict=True))

    best = max(lines, key=agreeing, default=None)
    if best is None or 2 * agreeing(best) < max(1, sum(map(bool, sums))):
        return {}
    pairs = enumerate(zip(sums, best, strict=True))
    return {at: own - total for at, (own, total) in pairs if total is not None and own != total}


def _crossing(table: Table, row: int, column: int, typed: int, fitting: int) -> str:
    return _(
        "Row %(row)s and the column %(column)s both miss their totals by %(excess)s. They cross "
        "in %(cell)s, which holds %(typed)s where %(fitting)s would fit.",
        row=row_name(row),
        column=quote(table.columns[column]),
        excess=words.number(abs(typed - fitting)),
        cell=column_name(column) + row_name(row),
        typed=words.number(typed),
        fitting=words.number(fitting),
    )

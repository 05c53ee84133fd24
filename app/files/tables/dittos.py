"""A ditto mark stands for the cell above it."""

from collections.abc import Iterator, Sequence

from app.files.tables.delimited import Record
from app.language import _

_MARKS = frozenset(
    ["〃", '"', "''", "”", "„", "″", '-"-', "-//-", "ditto", "dito", "dto.", "idem", "ídem", "同上"]
)


class Dittos:
    """Only columns that have a mark among their first rows are looked at."""

    def __init__(self, top: Sequence[Record]) -> None:
        columns = zip(*(cells for _number, cells in top[1:]), strict=True)
        self._columns = [at for at, cells in enumerate(columns) if any(map(_is_mark, set(cells)))]

    def notices(self) -> list[str]:
        return [_("Ditto marks were read as the cell above them.")] if self._columns else []

    def fill(self, rows: Iterator[Record]) -> Iterator[Record]:
        return self._filled(rows) if self._columns else rows

    def _filled(self, rows: Iterator[Record]) -> Iterator[Record]:
        above: dict[int, str] = {}
        for number, given in rows:
            cells = list(given)
            for at in self._columns:
                if _is_mark(cells[at]):
                    cells[at] = above.get(at, cells[at])
                elif cells[at].strip():
                    above[at] = cells[at]
            yield number, cells


def _is_mark(cell: str) -> bool:
    return cell.strip().casefold() in _MARKS

"""The workbook inside a chart, which opens on "Edit data"."""

import io

from pptx.chart.data import CategoryChartData
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from app.exchange.slides import text
from app.results.pictures import Picture, Series

_PERCENT, _MINUTES = "0.0%", "0.00"


def whiskers(series: Series) -> tuple[list[float | None], list[float | None]]:
    """How far each upper and each lower limit is from its share."""
    return (
        [one.limits[1] - one.share if one and one.limits else None for one in series.values],
        [one.share - one.limits[0] if one and one.limits else None for one in series.values],
    )


def whisker_range(picture: Picture, series: int, side: int) -> str:
    column = _whisker_column(picture, series, side)
    return f"Sheet1!{xl_range_abs(1, column, len(picture.labels), column)}"


def _whisker_column(picture: Picture, series: int, side: int) -> int:
    return len(picture.series) + 2 + 2 * series + side


class ChartData(CategoryChartData):
    """python-pptx's own workbook would make a formula of "=1+1", and a link of an address."""

    def __init__(self, picture: Picture) -> None:
        self._format = _MINUTES if picture.form == "balance" else _PERCENT
        super().__init__(self._format)  # type: ignore[no-untyped-call]
        self._picture = picture
        self.categories = [text.clean(one) or " " for one in picture.labels]
        for one in picture.series:
            self.add_series(text.clean(one.name), _shares(one))  # type: ignore[no-untyped-call]

    @property
    def xlsx_blob(self) -> bytes:
        picture, file = self._picture, io.BytesIO()
        columns = {at: (one.name, _shares(one)) for at, one in enumerate(picture.series, 1)}
        for at, one in enumerate(picture.series if picture.form == "curve" else ()):
            for side, lengths in enumerate(whiskers(one)):
                columns[_whisker_column(picture, at, side)] = f"{one.name} ({'+−'[side]})", lengths
        with Workbook(file, {"in_memory": True}) as book:
            sheet, percent = book.add_worksheet(), book.add_format({"num_format": self._format})
            sheet.set_column(0, max(columns), 24)
            for row, label in enumerate(picture.labels, 1):
                sheet.write_string(row, 0, _literal(label))
            for column, (name, values) in columns.items():
                sheet.write_string(0, column, _literal(name))
                sheet.write_column(1, column, values, percent)
        return file.getvalue()


def _literal(name: str) -> str:
    """XlsxWriter takes a string between <r> and </r> for its own XML."""
    shown = text.clean(name)
    return f"{shown} " if shown.startswith("<r>") else shown


def _shares(series: Series) -> list[float | None]:
    return [one.share if one else None for one in series.values]

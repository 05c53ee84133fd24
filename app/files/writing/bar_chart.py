"""A spreadsheet's own chart of shares: bars from zero, with their limits as error bars."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Bar(NamedTuple):
    """`below` and `above` are the distances from the share to its limits."""

    label: str
    share: float
    below: float
    above: float
    colour: str = "#7FB2D9"


class Cells(NamedTuple):
    """Where the bars are: the first row, and the columns. `below` has `above` on its right."""

    sheet: str
    top: int
    labels: int
    shares: int
    below: int | None = None


def bar_chart(book: Any, title: str, bars: Sequence[Bar], cells: Cells) -> Any:
    from xlsxwriter.utility import quote_sheetname, xl_range_abs

    def column(at: int) -> str:
        rows = xl_range_abs(cells.top, at, cells.top + len(bars) - 1, at)
        return f"={quote_sheetname(cells.sheet)}!{rows}"

    below, above = [one.below for one in bars], [one.above for one in bars]
    limits = {
        "type": "custom",
        "minus_values": below if cells.below is None else column(cells.below),
        "plus_values": above if cells.below is None else column(cells.below + 1),
        "minus_data": below,
        "plus_data": above,
        "line": {"color": "#111111", "width": 1.25},
    }
    chart = book.add_chart({"type": "bar"})
    chart.add_series(
        {
            "categories": column(cells.labels),
            "values": column(cells.shares),
            # Previews draw only from these copies.
            "categories_data": [one.label for one in bars],
            "values_data": [one.share for one in bars],
            "points": [{"fill": {"color": one.colour}} for one in bars],
            "gap": 50,
            # XlsxWriter's name for error bars along the values of a bar chart.
            "x_error_bars": limits if any(below + above) else None,
        }
    )
    chart.show_hidden_data()
    grid = {"visible": True, "line": {"color": "#D5DAE0"}}
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    # Left alone, the axis would end before the longest error bar does.
    highest = max(one.share + one.above for one in bars)
    step = next((one for one in (0.01, 0.02, 0.05) if highest <= 8 * one), 0.1)
    scale = {"min": 0, "max": min(1, step * (highest // step + 1)), "major_unit": step}
    chart.set_x_axis({"num_format": "0%", "major_gridlines": grid} | scale)
    chart.set_y_axis({"reverse": True, "interval_unit": 1})
    return chart

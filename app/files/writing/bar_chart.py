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


def bar_chart(
    book: Any, title: str, bars: Sequence[Bar], sheet: str, top: int, labels: int, shares: int
) -> Any:
    """The bars are the rows of `sheet` from `top` on. `labels` and `shares` are its columns."""
    bottom, chart = top + len(bars) - 1, book.add_chart({"type": "bar"})
    chart.add_series(
        {
            "categories": [sheet, top, labels, bottom, labels],
            "values": [sheet, top, shares, bottom, shares],
            # Previews draw only from these copies.
            "categories_data": [one.label for one in bars],
            "values_data": [one.share for one in bars],
            "points": [{"fill": {"color": one.colour}} for one in bars],
            "gap": 50,
            # XlsxWriter's name for error bars along the values of a bar chart.
            "x_error_bars": {
                "type": "custom",
                "plus_values": [one.above for one in bars],
                "minus_values": [one.below for one in bars],
                "line": {"color": "#111111", "width": 1.25},
            },
        }
    )
    grid = {"visible": True, "line": {"color": "#D5DAE0"}}
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_x_axis({"num_format": "0%", "min": 0, "major_gridlines": grid})
    chart.set_y_axis({"reverse": True, "interval_unit": 1})
    return chart

"""The crew balance chart as a native chart of stacked columns, in minutes.

Each series is a layer: every member's first stretch, their second, and so on. Its points are
painted one by one, so the legend shows an empty series for each activity instead.
"""

from dataclasses import replace
from itertools import zip_longest

from app.language import _
from app.results.pictures import Picture, Series, Value

# PowerPoint's limit.
_MOST_SERIES = 255

# Minutes, and the activity's place among the series. A gap has none.
Piece = tuple[float, int | None]


def layers(picture: Picture) -> list[tuple[Piece | None, ...]]:
    columns: list[list[Piece]] = [[] for _label in picture.labels]
    ends = [0.0] * len(columns)
    for column, series, start, end in picture.stretches:
        if start > ends[column]:
            columns[column].append((start - ends[column], None))
        columns[column].append((end - start, series))
        ends[column] = end
    return list(zip_longest(*columns))


def drawable(picture: Picture) -> Picture:
    """A run with more changes than a chart can hold is shown as each member's shares."""
    if picture.form == "balance" and len(layers(picture)) + len(picture.series) > _MOST_SERIES:
        return replace(picture, form="stacked", axis=_("Share of time"))
    return picture


def as_layers(picture: Picture) -> Picture:
    keys = [one._replace(values=[None] * len(picture.labels)) for one in picture.series]
    stacked = [
        Series(str(number), "", [Value(one[0]) if one else None for one in layer])
        for number, layer in enumerate(layers(picture), 1)
    ]
    return replace(picture, series=[*keys, *stacked])

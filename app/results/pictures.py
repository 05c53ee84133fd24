"""What a picture of the results shows, as plain data that any kind of chart can be made from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, cycle, groupby
from typing import Literal, NamedTuple

from app import words
from app.language import _
from app.results import categories, parts, view_words
from app.results.breakdown import Breakdown, Line
from app.results.estimates import Figure
from app.results.questions.tables import CrossTable
from app.studies import classes
from app.studies.colours import PALETTE
from app.studies.model import Study

MOST_BARS = 40
_MOST_STACKED = 8
_MOST_CURVES = 3
_HOURS = 24
# A round that runs past the hour leaves a few looks there, whose band would fill the picture.
_FEWEST_ON_CURVE = 5
_PLENTY_ON_CURVE = 20


class Value(NamedTuple):
    """A sum of several shares has no limits."""

    share: float
    limits: tuple[float, float] | None = None


class Series(NamedTuple):
    """A value for each of the picture's labels, or None where nothing was observed."""

    name: str
    colour: str
    values: list[Value | None]


class Stretch(NamedTuple):
    """Minutes in which one member did one thing. The first two are places in the picture."""

    label: int
    series: int
    start: float
    end: float


@dataclass(frozen=True)
class Picture:
    """`pareto` and `bars` have one series. `axis` says what the shares are of.

    A Pareto also has a colour for each bar, and their `running` total. A crew `balance` has
    `stretches`, and its `axis` is time.
    """

    form: Literal["pareto", "bars", "stacked", "curve", "balance"]
    title: str
    axis: str
    labels: list[str]
    series: list[Series]
    confidence: float
    colours: Sequence[str] = ()
    running: Sequence[float] = ()
    notes: Sequence[str] = ()
    # A curve whose points are separate studies. Its lines run on across empty labels.
    of_studies: bool = False
    stretches: Sequence[Stretch] = ()

    def noting(self, *notes: str) -> "Picture":
        return replace(self, notes=[*self.notes, *filter(None, notes)])


def largest_first(study: Study, found: Breakdown) -> Picture | None:
    return _pareto(study, found, found.lines, _("Shares, largest first"))


def losses(study: Study, found: Breakdown) -> Picture | None:
    """`found` is a breakdown into activities. None if no loss was seen."""
    lost = {one.name for one in categories.of_losses(study)}
    lines = [one for one in found.lines if one.figure.count and one.figure.activity.name in lost]
    return _pareto(study, found, lines, _("Losses, largest first"))


def _pareto(study: Study, found: Breakdown, lines: list[Line], title: str) -> Picture | None:
    rows = [line.figure for line in lines[:MOST_BARS]]
    if not rows:
        return None
    if found.filtered:
        axis = _("Share of the observations that match the filters")
    elif found.figures.basis == "typical":
        axis = _("Share of time in a typical week")
    else:
        axis = _("Share of time on the days observed")
    values, colours = [_value(row) for row in rows], [row.activity.colour for row in rows]
    picture = Picture(
        "pareto",
        title,
        axis,
        [row.activity.name for row in rows],
        [Series(_("Share"), colours[0], values)],
        study.confidence,
        colours,
        list(accumulate(one.share if one else 0 for one in values)),
    )
    return picture.noting(_largest_of(len(rows), len(lines)))


def of_table(study: Study, table: CrossTable) -> Picture:
    """By hour it is a curve. Otherwise each part is a bar, stacked if its shares add up."""
    series = _columns(study, table)
    picture = Picture(
        "stacked",
        view_words.cross_title(study, table),
        _("Share of each part's observations"),
        [row.label for row in table.rows],
        series,
        study.confidence,
    )
    if table.by == "hour" and (hours := _hours(study, picture.labels)):
        return _curve(study, table, picture, hours)
    if len(series) == 1:
        picture = replace(picture, form="bars")
    elif table.of and table.of.any_of:
        largest = _largest(table, series, 1)
        title = view_words.cross_title(study, table, largest[0].name)
        picture = replace(picture, form="bars", title=title, series=largest)
    elif len(series) > _MOST_STACKED or table.left_out:
        picture = replace(picture, series=_with_rest(_largest(table, series, _MOST_STACKED - 1)))
    if len(picture.labels) <= MOST_BARS:
        return picture
    note = _("The first %(shown)s of %(total)s", shown=MOST_BARS, total=len(picture.labels))
    return only(picture, range(MOST_BARS)).noting(note)


def _columns(study: Study, table: CrossTable) -> list[Series]:
    """In the order of the classes, so that each class is one stretch of a stacked bar."""
    columns = zip(*(row.figures.rows for row in table.rows), strict=True)
    series = [
        Series(own[0].activity.name, own[0].activity.colour, [_value(row) for row in own])
        for own in columns
    ]
    if table.of:
        return [one._replace(colour=colour) for one, colour in zip(series, cycle(PALETTE))]
    order = [*classes.ALL, None]
    ranks = {one.name: order.index(one.counts_as) for one in study.reported_activities}
    ranks |= {classes.name(one): at for at, one in enumerate(order) if one and study.is_classed}
    return sorted(series, key=lambda one: ranks.get(one.name, len(order)))


def _largest(table: CrossTable, series: list[Series], most: int) -> list[Series]:
    """They keep their order."""
    counts = {
        name: sum(row.figures.rows[at].count for row in table.rows)
        for at, name in enumerate(table.names)
    }
    kept = sorted(series, key=lambda one: -counts[one.name])[:most]
    return [one for one in series if one in kept]


def _with_rest(series: list[Series]) -> list[Series]:
    rest: list[Value | None] = [
        Value(max(0, 1 - sum(one.share for one in part if one))) if any(part) else None
        for part in zip(*(one.values for one in series), strict=True)
    ]
    return [*series, Series(_("All others"), classes.colour(None), rest)]


def _hours(study: Study, labels: list[str]) -> dict[int, int]:
    """Where each hour is among the labels. The pooled or unknown part is no hour."""
    hours = {parts.label(study, "hour", hour): hour for hour in range(_HOURS)}
    return {hours[label]: at for at, label in enumerate(labels) if label in hours}


def _curve(study: Study, table: CrossTable, picture: Picture, hours: dict[int, int]) -> Picture:
    series, lost = picture.series, {one.name for one in categories.of_losses(study)}
    if len(series) > _MOST_CURVES:
        wanted = [one for one in series if one.name in lost and not table.of]
        series = _largest(table, wanted or series, _MOST_CURVES)
        note = _("%(shown)s of %(total)s are drawn.", shown=len(series), total=len(picture.series))
        picture = replace(picture, series=series).noting(note)
    sizes = {hour: table.rows[at].figures.n for hour, at in hours.items()}
    if min(sizes.values()) < _FEWEST_ON_CURVE and max(sizes.values()) >= _PLENTY_ON_CURVE:
        hours = {hour: at for hour, at in hours.items() if sizes[hour] >= _FEWEST_ON_CURVE}
        note = _("Hours with under %(fewest)s observations are not drawn.", fewest=_FEWEST_ON_CURVE)
        picture = picture.noting(note)
    day = _working_day(set(hours))
    return replace(
        only(picture, [hours.get(hour) for hour in day]),
        form="curve",
        axis=_("Share of each hour's observations"),
        labels=[f"{hour:02}:00" for hour in day],
    )


def _working_day(seen: set[int]) -> list[int]:
    """The clock without its longest unobserved stretch, so that a night stays in one piece.

    >>> _working_day({0, 2, 22, 23})
    [22, 23, 0, 1, 2]
    """
    clock = [(min(seen) + step) % _HOURS for step in range(_HOURS)]
    gaps = [list(run) for is_seen, run in groupby(clock, seen.__contains__) if not is_seen]
    if not gaps:
        return clock
    longest = max(reversed(gaps), key=len)
    return [(longest[-1] + 1 + step) % _HOURS for step in range(_HOURS - len(longest))]


def only(picture: Picture, places: Sequence[int | None]) -> Picture:
    series = [
        one._replace(values=[None if at is None else one.values[at] for at in places])
        for one in picture.series
    ]
    labels = ["" if at is None else picture.labels[at] for at in places]
    return replace(picture, labels=labels, series=series)


def _value(row: Figure) -> Value | None:
    return Value(row.best.share, (row.best.lower, row.best.upper)) if row.best else None


def _largest_of(shown: int, total: int) -> str:
    if shown == total:
        return ""
    return _("The %(shown)s largest of %(total)s", shown=shown, total=words.number(total))

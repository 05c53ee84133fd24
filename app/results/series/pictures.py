"""A trend as pictures: a line for each site, and the sites side by side."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from itertools import cycle

from app import words
from app.language import _
from app.results.pictures import Picture, Series, Value
from app.results.series.trend import Trend
from app.studies.colours import PALETTE

_MOST_MONTHS = 60
# A day or month, and a number that tells apart a site's studies that share it.
_Slot = tuple[date, int]


def over_time(trend: Trend) -> Picture | None:
    """By month, unless a site has two studies in one."""
    if not trend.sites:
        return None
    placed, written = _placed(trend, lambda day: day.replace(day=1)), words.month
    if any(repeat for own in placed for __, repeat in own):
        placed, written = _placed(trend, lambda day: day), words.dated
    labelled = {slot: written(slot[0]) for own in placed for slot in own}
    months = {12 * day.year + day.month - 1 for day, __ in labelled}
    if max(months) - min(months) < _MOST_MONTHS:
        # Months with no study keep the axis roughly to scale.
        for at in set(range(min(months), max(months))) - months:
            empty = date(at // 12, at % 12 + 1, 1)
            labelled[empty, 0] = words.month(empty)
    slots = sorted(labelled)
    lines = [
        Series(site.name, colour, [own.get(slot) for slot in slots])
        for site, own, colour in zip(trend.sites, placed, cycle(PALETTE))
    ]
    title = _("%(name)s over time", name=trend.topic.name)
    labels = [labelled[slot] for slot in slots]
    return Picture("curve", title, _axis(), labels, lines, _confidence(trend), of_studies=True)


def side_by_side(trend: Trend) -> Picture | None:
    if len(trend.sites) < 2:
        return None
    latest = [site.points[-1] for site in trend.sites]
    return Picture(
        "bars",
        _("%(name)s in each site’s latest study", name=trend.topic.name),
        _axis(),
        [
            f"{site.name}, {words.month(one.member.day)}"
            for site, one in zip(trend.sites, latest, strict=True)
        ],
        [Series(trend.topic.name, trend.topic.colour, [one.value for one in latest])],
        _confidence(trend),
    )


def _placed(trend: Trend, start: Callable[[date], date]) -> list[dict[_Slot, Value | None]]:
    placed = []
    for site in trend.sites:
        seen, own = Counter[date](), {}
        for point in site.points:
            day = start(point.member.day)
            own[day, seen[day]] = point.value
            seen[day] += 1
        placed.append(own)
    return placed


def _axis() -> str:
    return _("Share of time")


def _confidence(trend: Trend) -> float:
    """The lowest, which all the limits reach."""
    return min(one.member.study.confidence for one in trend.points if one.value)

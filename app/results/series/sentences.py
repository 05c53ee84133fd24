"""A series in words: the change at a site, and all that makes its studies unlike."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from app import words
from app.files.names import fold
from app.language import _, pgettext
from app.results.series.topics import Topic
from app.results.series.trend import CHANGE_CONFIDENCE, Change, Member, Series, Trend
from app.studies import classes
from app.studies.descriptions import names


def in_points(change: Change) -> str:
    """Between the shares as they are shown, so that a reader's own subtraction agrees."""
    before, after = (words.nearest(100 * one, 1) for one in (change.before, change.after))
    return f"{'+' if after > before else ''}{words.number(after - before, 1)}"


def relative(change: Change) -> tuple[str, str]:
    """The change as a part of the first share, and its limits."""
    ratio = change.ratio
    if not ratio or ratio.cut is None or ratio.cut_upper is None:
        return "–", ""
    highest = "∞" if ratio.cut_lower is None else words.change(ratio.cut_lower, "up")
    return words.change(ratio.cut), words.from_to(words.change(ratio.cut_upper, "down"), highest)


def over_time(trend: Trend) -> str:
    """It claims no change, since a trend has no verdict."""
    shares = [one.value.share for one in trend.points if one.value]
    if len(set(map(words.percent, shares))) == 1:
        return _takes(trend, shares[0])
    return _(
        "“%(name)s” took between %(lowest)s and %(highest)s of the time in %(number)s studies.",
        **_extremes(trend, shares),
    )


def by_site(trend: Trend) -> str:
    shares = [value.share for site in trend.sites if (value := site.points[-1].value)]
    if len(set(map(words.percent, shares))) == 1:
        return _takes(trend, shares[0])
    return _(
        "“%(name)s” last took between %(lowest)s and %(highest)s of the time at %(number)s sites.",
        **_extremes(trend, shares),
    )


def _takes(trend: Trend, share: float) -> str:
    name = trend.topic.name
    return _("“%(name)s” takes %(share)s of the time.", name=name, share=words.percent(share))


def _extremes(trend: Trend, shares: list[float]) -> dict[str, str]:
    ends = {"lowest": words.percent(min(shares)), "highest": words.percent(max(shares))}
    return {"name": trend.topic.name, "number": words.number(len(shares)), **ends}


def change_headings() -> list[str]:
    site = pgettext("place", "Site")
    return [site, _("First study"), _("Last study"), _("Change in points"), _("Relative change")]


def about_changes(trend: Trend) -> Iterator[str]:
    yield _(
        "The relative change is a part of the first share. Its %(confidence)s limits allow for "
        "days that differ. Where they include zero, chance can explain the change. There is no "
        "verdict, since no goal was set beforehand.",
        confidence=words.exact_percent(CHANGE_CONFIDENCE),
    )
    if any(site.change and site.change.few_days for site in trend.sites):
        yield _("With fewer than five days in a study, this is less sure than it reads.")


def warnings(trend: Trend) -> list[str]:
    """What a reader of this one trend must know."""
    observed = [one for one in trend.series.members if one.study.totals.n]
    series, topic = replace(trend.series, members=observed), trend.topic
    matching = _reclassed(series, topic) if topic.is_class else _renamed(series, topic)
    return [
        *_missing(series, topic),
        *matching,
        *_counted_elsewhere(series, topic),
        *_doubts(trend),
    ]


def differences(series: Series) -> list[str]:
    """Every activity that is not the same in all the studies."""
    activities = [one for one in series.topics if not one.is_class]
    return [said for one in activities for said in (*_renamed(series, one), *_missing(series, one))]


def _titles(members: Iterable[Member]) -> str:
    listed = [one.title for one in members]
    return names(listed, len(listed))


def _missing(series: Series, topic: Topic) -> Iterator[str]:
    if not (studies := _titles(one for one in series.members if one.study.id not in topic.parts)):
        return
    if topic.is_class:
        yield _(
            "No activity counts as “%(name)s” in %(studies)s.", name=topic.name, studies=studies
        )
    elif 2 * len(topic.parts) < len(series.members):
        studies = _titles(one for one in series.members if one.study.id in topic.parts)
        yield _("“%(name)s” is only in %(studies)s.", name=topic.name, studies=studies)
    else:
        yield _("“%(name)s” has no match in %(studies)s.", name=topic.name, studies=studies)


def _renamed(series: Series, topic: Topic) -> Iterator[str]:
    others: dict[str, list[Member]] = {}
    for one in series.members:
        if (part := topic.parts.get(one.study.id)) and fold(part.name) != fold(topic.name):
            others.setdefault(part.name, []).append(one)
    for other, members in others.items():
        yield _(
            "“%(name)s” is matched with “%(other)s” in %(studies)s.",
            name=topic.name,
            other=other,
            studies=_titles(members),
        )


def _reclassed(series: Series, topic: Topic) -> Iterator[str]:
    """A class's share moves when an activity enters or leaves it, though the work is the same."""
    classed = [one for one in series.members if one.study.is_classed]
    for activity in (one for one in series.topics if not one.is_class):
        by_class: dict[classes.CountsAs | None, dict[int, Member]] = {}
        for member in classed:
            for one in member.study.reported_activities:
                if one.id in activity.ids:
                    by_class.setdefault(one.counts_as, {})[member.study.id] = member
        if len(by_class) < 2 or all(f"class:{one}" != topic.key for one in by_class):
            continue
        classes_in = Counter(key for own in by_class.values() for key in own)
        if split := next((one for one in classed if classes_in[one.study.id] > 1), None):
            yield _(
                "“%(name)s” counts as more than one class in “%(study)s”, and is one activity in "
                "another study. That can move this share though the work is the same.",
                name=activity.parts[split.study.id].name,
                study=split.title,
            )
        else:
            where = "; ".join(
                _("%(name)s in %(studies)s", name=classes.name(one), studies=_titles(own.values()))
                for one, own in by_class.items()
            )
            yield _("“%(name)s” changes its class: %(where)s.", name=activity.name, where=where)


def _counted_elsewhere(series: Series, topic: Topic) -> Iterator[str]:
    """Where an activity could not be tapped, its time went to others."""
    studies = [one for one in series.studies if one.id in topic.parts]
    lacking = [
        other.name
        for other in series.topics
        if not other.is_class
        and any(one.id not in other.parts for one in studies)
        and any(one.totals.counts[key] for one in studies for key in other.ids)
    ]
    if lacking:
        yield _(
            "Not every study has %(names)s. Such time counts as something else there, which can "
            "move this share.",
            names=names(lacking, 3),
        )


def _doubts(trend: Trend) -> Iterator[str]:
    shown = [one for one in trend.points if one.value]
    members = [one.member for one in shown]
    if studies := _titles(one for one in members if one.study.simulated):
        yield _("Simulated data: %(studies)s.", studies=studies)
    if studies := _titles(one for one in members if one.study.status != "completed"):
        yield _("Not completed, so the figures may still move: %(studies)s.", studies=studies)
    if studies := _titles(one for one in members if not one.days):
        yield _("No days are known, so the day of set-up is used: %(studies)s.", studies=studies)
    if studies := _titles(one.member for one in shown if one.value and not one.value.limits):
        yield _("Too few runs for limits: %(studies)s.", studies=studies)
    typical = [one.member for one in shown if one.basis == "typical"]
    if 0 < len(typical) < len(shown):
        yield _(
            "The figures are for the days observed, but for a typical week in %(studies)s.",
            studies=_titles(typical),
        )
    levels = sorted({one.study.confidence for one in members})
    if len(levels) > 1:
        yield _(
            "Each study has limits at its own confidence: %(levels)s.",
            levels=words.listed([words.exact_percent(one) for one in levels]),
        )

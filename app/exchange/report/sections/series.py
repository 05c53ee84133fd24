"""The study among the others of its series, as far as the reader may see them."""

from collections.abc import Iterator

from app import words
from app.errors import Invalid
from app.exchange.report.model import Block, Cell, Chart, Notes, Section, Table
from app.exchange.report.source import Kind, Options, Source, never
from app.language import _, pgettext
from app.results import categories
from app.results.series import pictures, sentences, trend
from app.results.series.trend import Point, Trend
from app.studies.model import Study


def _build(source: Source, options: Options) -> Iterator[Section]:
    found = trend.around(source.connection, source.study, source.reach, options.get("what", ""))
    if not (picture := pictures.over_time(found)):
        raise Invalid(_("No study of this series has a figure for it yet."))
    topic = _("Series: %(name)s", name=found.series.name)
    shown: list[Block] = [Chart(picture), _studies(found)]
    if any(site.change for site in found.sites):
        shown += [_changes(found), Notes([*sentences.about_changes(found)], of_table=True)]
    warnings = sentences.warnings(found)
    shown.append(Notes(warnings, warning=True))
    shown.append(Notes([one for one in sentences.differences(found.series) if one not in warnings]))
    yield Section("series", sentences.over_time(found), shown, topic)
    if beside := pictures.side_by_side(found):
        shown = [Chart(beside), Notes(warnings, warning=True)]
        yield Section("series", sentences.by_site(found), shown, topic)


def _share(point: Point) -> Cell:
    if not (value := point.value):
        return Cell("–")
    return Cell(words.percent(value.share), words.limits(*value.limits) if value.limits else "")


def _studies(found: Trend) -> Table:
    headings = [_("Study"), pgettext("place", "Site"), _("Period"), _("Observations"), _("Share")]
    rows = [
        [
            Cell(one.member.title),
            Cell(one.member.study.site or "–"),
            Cell(one.member.period),
            Cell(words.number(one.member.study.totals.n)),
            _share(one),
        ]
        for one in found.points
    ]
    return Table(headings, rows)


def _changes(found: Trend) -> Table:
    rows = [
        [
            Cell(site.name),
            *(Cell(words.percent(one)) for one in (site.change.before, site.change.after)),
            Cell(sentences.in_points(site.change)),
            Cell(*sentences.relative(site.change)),
        ]
        for site in found.sites
        if site.change
    ]
    return Table(sentences.change_headings(), rows)


def _label(study: Study, options: Options) -> str:
    """It names nothing of another study, which the reader may not be allowed to see."""
    try:
        name = categories.find(study, options.get("what", "")).name
    except Invalid:
        return _("The series")
    return _("%(name)s over time", name=name)


KIND = Kind(
    "series",
    _label,
    _build,
    offered=lambda study: bool(study.series),
    ticked=never,
    needs_observations=False,
)

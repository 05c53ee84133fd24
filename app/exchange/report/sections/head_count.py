"""How many people a count study found, where and when."""

from collections.abc import Iterator

from app import words
from app.exchange.report.model import Block, Cell, Detail, Notes, Section, Sentences, Table
from app.exchange.report.source import Kind, Options, Source
from app.language import _, ngettext
from app.results.heads.overview import Heads, heads_of
from app.results.sentences import rich
from app.stats.head_count import HeadCount
from app.studies.model import Study


def _build(source: Source, options: Options) -> Iterator[Section]:
    if not (heads := heads_of(source.sample)):
        return
    yield _whole(source.study, heads)
    if heads.with_capacity:
        yield _fullness(heads)
    if heads.heat_map.cells:
        yield Section("head_count", _("When is it busy?"), [Detail("heat_map", {"heads": heads})])


def _span(count: HeadCount) -> str:
    if count.lower is None or count.upper is None:
        return "–"
    return words.span_of(count.lower, count.upper, 1)


def _whole(study: Study, heads: Heads) -> Section:
    said, warnings = [_per_visit(study)], []
    blocks: list[Block] = []
    if together := heads.at_once:
        mean = words.number(together.count.mean, 1)
        if together.count.lower is None:
            first = rich._(
                "All areas together hold <b>%(mean)s people</b> at once, on average.", mean=mean
            )
        else:
            first = rich._(
                "All areas together hold <b>%(mean)s people</b> at once, on average "
                "(limits: %(limits)s).",
                mean=mean,
                limits=_span(together.count),
            )
        blocks = [Sentences(said), _areas(heads)]
        said = [first]
        if together.lacking:
            areas = ", ".join(together.lacking)
            warnings.append(_("Never visited, and so in no figure: %(areas)s.", areas=areas))
    if study.totals.without_visit:
        warnings.append(
            ngettext(
                "%(count)s observation names no round. It is in the shares, but not in the head "
                "count or the hours.",
                "%(count)s observations name no round. They are in the shares, but not in the "
                "head count or the hours.",
                study.totals.without_visit,
            )
        )
    note = _(
        "A visit is one area in one round. An empty area counts as 0, and a skipped one is left "
        "out. The limits are approximate, at %(confidence)s confidence, and speak for the times "
        "observed. The peak is the most that was seen; more may have come between rounds.",
        confidence=words.exact_percent(study.confidence),
    )
    blocks += [Notes(warnings, warning=True), Notes([note])]
    return Section("head_count", rich.plain(said[0]), blocks, _("Head count"))


def _per_visit(study: Study) -> str:
    count = study.totals.heads.estimate(study.limits_confidence)
    assert count is not None
    said = {"mean": words.number(count.mean, 1), "most": words.number(study.totals.heads.most)}
    if count.lower is None:
        return rich._(
            "A visit to one area finds <b>%(mean)s people</b> on average. The peak is %(most)s. "
            "Limits follow after 10 rounds.",
            **said,
        )
    return rich._(
        "A visit to one area finds <b>%(mean)s people</b> on average (limits: %(limits)s). "
        "The peak is %(most)s.",
        limits=_span(count),
        **said,
    )


def _areas(heads: Heads) -> Table:
    rows = [
        [
            one.subject.name if one.subject else _("No area named"),
            words.number(one.count.mean, 1),
            _span(one.count),
            *map(words.number, (one.most, one.visits, one.empty)),
        ]
        for one in heads.areas
    ]
    headings = [_("Area"), _("Average"), _("Limits"), _("Peak"), _("Visits"), _("Found empty")]
    return Table(headings, [list(map(Cell, row)) for row in rows])


def _fullness(heads: Heads) -> Section:
    areas = [
        (one.subject.name, one.visits, one.fullness)
        for one in heads.areas
        if one.subject and one.fullness
    ]
    rows = [
        [
            name,
            words.percent(full.mean, 0),
            "–"
            if full.lower is None or full.upper is None
            else words.limits(full.lower, full.upper, 0),
            words.percent(full.most, 0),
            words.number(full.capacity),
            _(
                "%(part)s of %(whole)s",
                part=words.number(full.full_visits),
                whole=words.number(visits),
            ),
        ]
        for name, visits, full in areas
    ]
    headings = [_("Area"), _("Average"), _("Limits"), _("Peak"), _("Capacity")]
    table = Table(
        [*headings, _("Visits that found it full")], [list(map(Cell, row)) for row in rows]
    )
    name, __, fullest = max(areas, key=lambda one: one[2].mean)
    title = _(
        "“%(name)s” is %(share)s full on average.", name=name, share=words.percent(fullest.mean, 0)
    )
    return Section("head_count", title, [table], _("How full is it?"))


KIND = Kind(
    "head_count",
    lambda *__: _("Head count"),
    _build,
    offered=lambda study: study.has.head_count,
    needs_observations=False,
)

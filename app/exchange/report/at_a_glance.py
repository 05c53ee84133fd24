"""The workbook's first sheet: the report's page one, with tables whose figures are numbers."""

from collections.abc import Iterator, Sequence

from app import words
from app.exchange.report import blocks, page_one
from app.exchange.report.model import Cell, Cover, Headline, Notes, Section, Sentences
from app.exchange.report.sections import head_count, worth
from app.exchange.report.source import Source
from app.files.writing.bar_chart import Bar
from app.files.writing.front_sheet import Chart, FrontSheet, Group, Number, Row, Table, Text
from app.language import _, pgettext
from app.results.estimates import Figure
from app.results.heads.overview import heads_of
from app.results.hours.worth import Priced
from app.results.limits import if_bounded
from app.results.runs.shares import shares_of
from app.results.sentences import rich
from app.studies import classes
from app.studies.model import Study

_MOST_BARS = 10
_PERCENT, _WHOLE = "0.0%", "#,##0"


def sheet(source: Source, name: str) -> FrontSheet:
    said = {one.kind: one for one in page_one.sections(source)}
    cover = _cover(page_one.cover(source))
    if not source.figures.n:
        return FrontSheet(name, [cover, *map(_in_words, said.values()), _head_count(source)])
    study, rows = source.study, blocks.by_size(source.figures.rows)
    table = _activities(study, rows)
    return FrontSheet(
        name,
        [
            cover,
            [*_headline(source, said["headline"]), *_sentences(said["sureness"])],
            _chart(source, rows, table),
            *_wider_shares(source),
            [Text(_("Share of time"), "heading"), table],
            _worth(source, said["largest"]),
            _head_count(source),
            _members(source),
            *(_in_words(said[kind]) for kind in ("findings", "conclusions") if kind in said),
            [Text(_("The other sheets hold the data, for calculations of your own."), "note")],
        ],
    )


def _cover(cover: Cover) -> Group:
    facts = " · ".join(filter(None, (*cover.marks, cover.period, cover.client, cover.author)))
    return [Text(cover.title, "title"), Text(facts, "note")]


def _headline(source: Source, section: Section) -> Iterator[Text]:
    split = source.overview.split
    for one in section.blocks:
        if isinstance(one, Headline):
            limits = f" ({one.limits})" if _has_limits(source.figures.rows) else ""
            yield Text(f"{one.label}: {one.value}{limits}", "figure")
            # Without a loss the title only repeats the figure.
            if split and split.largest_loss:
                yield Text(section.title)


def _has_limits(rows: Sequence[Figure]) -> bool:
    return all(if_bounded(one.best) for one in rows)


def _in_words(section: Section) -> Group:
    return [Text(section.title, "heading"), *_sentences(section)]


def _sentences(section: Section) -> Iterator[Text]:
    for one in section.blocks:
        if isinstance(one, Sentences):
            yield from (Text(rich.plain(item)) for item in one.items)
        elif isinstance(one, Notes):
            yield from (Text(item, "warning" if one.warning else "note") for item in one.items)


def _chart(source: Source, rows: Sequence[Figure], table: Table) -> Group:
    bars = [
        Bar(
            row.activity.name,
            best.share,
            best.share - best.lower if best.bounded else 0,
            best.upper - best.share if best.bounded else 0,
            row.activity.colour,
        )
        for row in rows[:_MOST_BARS]
        if (best := row.best)
    ]
    if source.study.has.runs:
        title = _("Share of time")
    elif source.figures.basis == "typical":
        title = _("Share of time in a typical week")
    else:
        title = _("Share of time on the days observed")
    if len(rows) > len(bars):
        title += f" · {_('The %(shown)s largest', shown=len(bars))}"
    note = _(
        "The bar is the share, and the line across its end shows the %(confidence)s limits "
        "(confidence interval).",
        confidence=words.exact_percent(source.study.confidence),
    )
    chart = Chart(title, bars, table, table.headings.index(_("Share")))
    return [chart, Text(note, "note")] if _has_limits(rows) else [chart]


def _wider_shares(source: Source) -> Iterator[Group]:
    overview = source.overview
    if by_class := overview.summary.classes:
        rows = [[classes.name(one.activity.counts_as), "", *_share(one)] for one in by_class]
        yield [Text(_("Share of time, by class"), "heading"), _shares(_("Class"), "", rows)]
    if overview.groups and not overview.groups_are_classes:
        rows = [[one.activity.name, "", *_share(one)] for one in overview.groups.rows]
        yield [Text(_("Share of time, by group"), "heading"), _shares(_("Group"), "", rows)]


def _activities(study: Study, figures: Sequence[Figure]) -> Table:
    rows = [
        [
            blocks.name_of(one),
            classes.name(one.activity.counts_as) if study.is_classed else "",
            *_share(one),
        ]
        for one in figures
    ]
    return _shares(_("Activity"), _("Class") if study.is_classed else "", rows)


def _shares(names: str, second: str, rows: Sequence[Row]) -> Table:
    figures = pgettext("times seen", "Count"), _("Share"), _("Lower limit"), _("Upper limit")
    return Table([names, second, *figures][: max(map(len, rows))], rows)


def _share(row: Figure) -> list[str | Number]:
    """A cell's format rounds to the nearest, so the limits are stored rounded outwards."""
    count = Number(row.count, _WHOLE)
    if not (best := row.best):
        return [count, "–", "–", "–"]
    limits = words.outwards(best.lower, best.upper, 3) if best.bounded else ()
    return [count, *map(_percent, (best.share, *limits))]


def _percent(share: float) -> Number:
    written = words.percent(share)
    return Number(share, f'"{written}"' if written[0] in "<>" else _PERCENT)


def _decimal(value: float, digits: int) -> Number:
    return Number(value, f"{_WHOLE}.{'0' * digits}".rstrip("."))


def _worth(source: Source, largest: Section) -> Group:
    study = source.study
    if study.has.runs or not (found := source.worth).time.hours:
        return []
    (section,) = worth.COSTS.build(source, {})
    printed, items = worth.table(found), [one.priced for one in found.losses or found.items]
    headings = [_("Activity"), *printed.headings[2:]]
    headings.insert(2, _("Limits"))
    if items[0].cost_a_year:
        headings.append(_("Limits"))

    def row(priced: Priced, cells: Sequence[Cell]) -> Row:
        name, _share, hours, *_rest = cells
        assert priced.hours and priced.full_time
        value, people = priced.hours.value, priced.full_time.value
        own: list[str | Number] = [name.text, _decimal(value, 1 if value == round(value, 1) else 2)]
        own.append(hours.limits)
        if _("Full-time equivalents") in headings:
            own.append(_decimal(people, 1 if people >= 1 else 2))
        if cost := priced.cost_a_year:
            own += [Number(cost.value, _money_format(study)), cells[-1].limits]
        return own

    total = row(found.lost, printed.total) if found.lost and printed.total else ()
    return [
        Text(section.topic, "heading"),
        Text(section.title),
        Table(headings, list(map(row, items, printed.rows)), total),
        *_sentences(largest),
        Text(" ".join(one.text for one in _sentences(section)), "note"),
    ]


def _money_format(study: Study) -> str:
    """With the currency where the reader's language puts it."""
    before, after = words.money(0, study.currency).split("0")
    return f'"{before}"{_WHOLE}"{after}"'.replace('""', "")


def _head_count(source: Source) -> Group:
    if not (heads := source.study.has.head_count and heads_of(source.sample)):
        return []
    section, *_others = head_count.KIND.build(source, {})
    rows: list[Row] = [
        [
            one.subject.name if one.subject else _("No area named"),
            _decimal(one.count.mean, 1),
            "–"
            if one.count.lower is None or one.count.upper is None
            else words.span_of(one.count.lower, one.count.upper, 1),
            *(Number(count, _WHOLE) for count in (one.most, one.visits, one.empty)),
        ]
        for one in heads.areas
    ]
    headings = [_("Area"), _("Average"), _("Limits"), _("Peak"), _("Visits"), _("Found empty")]
    title = Text(section.topic, "heading"), Text(section.title)
    return [*title, Table(headings, rows), *_sentences(section)]


def _members(source: Source) -> Group:
    """Of a crew, over all runs: by class, if the study has classes."""
    if not source.study.has.runs:
        return []
    found, classed = shares_of(source.sample), source.study.is_classed
    rows = [
        [member.name, line.name, *_share(figure)]
        for member in found.members
        for line, figure in zip(found.lines, member.figures, strict=True)
        if line.is_class == classed
    ]
    table = _shares(pgettext("crew", "Member"), _("Class") if classed else _("Activity"), rows)
    return [Text(_("Each member's shares"), "heading"), table]

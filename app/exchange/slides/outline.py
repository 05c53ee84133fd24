"""Which slides a report makes, and what is on each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

from app.exchange.report.model import (
    Chart,
    Cover,
    Facts,
    Headline,
    Notes,
    Report,
    Section,
    Sentences,
    Table,
)
from app.exchange.slides import balance, charts, layouts, tables, text
from app.exchange.slides.layouts import LARGE, LISTED, PLAIN, SMALL, UNDER_LARGE, WARNING, Layout
from app.exchange.slides.text import Paragraph
from app.language import _
from app.results.pictures import Picture, Series, Value
from app.results.sentences import rich

_LEAST_SCALE = 92
_MOST_IN_LARGE_TYPE = 600
# Names are bold, so a full stop inside <b> ends no sentence.
_SENTENCE_END = re.compile(r"(?<=\.) (?![^<]*</b>)")

Exhibit = Chart | Table | Facts


@dataclass(frozen=True)
class Slide:
    """`notes` are small print: the slide shows those that fit, and the speaker's notes have all."""

    layout: Layout
    title: str
    topic: str = ""
    words: Sequence[Paragraph] = ()
    content: charts.Plot | tables.Grid | Sequence[Paragraph] = ()
    notes: Sequence[str] = ()


def of(report: Report) -> list[Slide]:
    """A table that repeats a chart waits in the appendix."""
    slides, appendix = [_cover(report.cover)], []
    later = {(one.kind, one.title) for one in report.sections}
    # A lone finding needs no summary if its picture follows.
    opening = [
        one for one in map(_with_message, report.page_one) if (one.kind, one.title) not in later
    ]
    for section in _without_repeats([*opening, *report.sections]):
        slides += _headlines(section)
        if any(isinstance(one, Chart) for one in section.blocks):
            repeated = [one for one in section.blocks if isinstance(one, Table)]
            notes = [one for one in section.blocks if isinstance(one, Notes)]
            if repeated:
                topic = f"{_('Appendix')} · {section.topic}"
                appendix += _slides(replace(section, topic=topic, blocks=[*repeated, *notes]))
            moved = [*repeated, *(one for one in notes if one.of_table)]
            section = replace(section, blocks=[one for one in section.blocks if one not in moved])
        slides += _slides(section)
    for section in report.appendix:
        appendix += _slides(section)
    return [*slides, Slide(layouts.STATEMENT, _("Appendix")), *appendix] if appendix else slides


def _without_repeats(sections: list[Section]) -> list[Section]:
    """A section that only repeats an earlier table gives that one its notes."""
    kept: list[Section] = []
    for section in sections:
        shown = [one for one in section.blocks if not isinstance(one, Notes)]
        alone = shown[0] if len(shown) == 1 and isinstance(shown[0], Table) else None
        at = next((at for at, one in enumerate(kept) if alone in one.blocks), None)
        if at is None:
            kept.append(section)
        else:
            notes = [one for one in section.blocks if one not in kept[at].blocks]
            kept[at] = replace(kept[at], blocks=[*kept[at].blocks, *notes])
    return kept


def _cover(cover: Cover) -> Slide:
    named = (_("Client"), cover.client), (_("Author"), cover.author), (_("Period"), cover.period)
    words = [Paragraph(Markup("<b>%s:</b> %s") % pair) for pair in named if pair[1]]
    if cover.marks:
        words.append(Paragraph(" · ".join(cover.marks), WARNING))
    topic = _("Activity sampling report, %(when)s", when=cover.made_on)
    return Slide(layouts.COVER, cover.title, topic, words, notes=cover.purpose.splitlines())


def _with_message(section: Section) -> Section:
    """Page one's headings name a topic. On a slide, the first sentence takes their place."""
    said = next((one for one in section.blocks if isinstance(one, Sentences)), None)
    chart = next((one.picture for one in section.blocks if isinstance(one, Chart)), None)
    if chart and chart.form == "stacked":
        # A crew's chart shows its members, and not what the title says.
        return Section(
            section.kind, chart.title, [Sentences([section.title]), *section.blocks], chart.axis
        )
    if section.topic or section.kind in ("headline", "conclusions"):
        return section
    if not (said and said.items):
        table = next((one for one in section.blocks if isinstance(one, Table)), None)
        names = "; ".join(row[0].text for row in table.rows) if table else ""
        return replace(section, title=f"{section.title}: {names}") if names else section
    first, *rest = said.items
    if said.listed and rest:
        title = _("These differences are more than chance explains.")
        return replace(section, title=title, topic=section.title)
    if isinstance(first, Markup) or section.kind == "sureness":
        first, *more = map(Markup, _SENTENCE_END.split(str(Markup.escape(first)), maxsplit=1))
        rest = [*more, *rest]
    blocks = [Sentences(rest) if one is said else one for one in section.blocks]
    return Section(section.kind, rich.plain(first), blocks, section.title)


def _headlines(section: Section) -> Iterator[Slide]:
    """Without classes, the section's title already gives the figure."""
    for block in section.blocks:
        if not (isinstance(block, Headline) and block.segments):
            continue
        names, colours, _starts, shares = zip(*block.segments, strict=True)
        series = Series(_("Share"), colours[0], list(map(Value, shares)))
        picture = Picture("bars", _("Share of time"), "", list(names), [series], 0, colours)
        yield Slide(
            layouts.FIGURE,
            _("“%(name)s” takes %(share)s of the time.", name=block.label, share=block.value),
            picture.title,
            [
                Paragraph(block.label),
                Paragraph(block.value, LARGE),
                Paragraph(block.limits, UNDER_LARGE),
            ],
            charts.Plot(picture, picture),
        )


def _slides(section: Section) -> list[Slide]:
    words: list[Paragraph] = []
    notes: list[str] = []
    exhibits: list[Exhibit] = []
    for block in section.blocks:
        match block:
            case Sentences(items, listed):
                words += [Paragraph(one, LISTED if listed else PLAIN) for one in items]
            case Notes(items, warning=True):
                words += [Paragraph(one, WARNING) for one in items]
            case Notes(items):
                notes += items
            case Chart() | Table(rows=[_, *_]) | Facts(items=[_, *_]):
                exhibits.append(block)
    topic = section.topic if section.topic != section.title else ""
    blank = Slide(layouts.CONTENT, section.title, topic, notes=notes)
    if not exhibits:
        assert layouts.STATEMENT.words
        # A section that only the report can show has neither words nor a message.
        if (words or topic) and layouts.STATEMENT.words.holds(words):
            return [replace(blank, layout=layouts.STATEMENT, words=words)]
        return _numbered(list(_prose(blank, words)))
    slides: list[Slide] = []
    if layout := _layout_above(words):
        blank = replace(blank, layout=layout, words=words)
    else:
        slides += _prose(blank, words)
    first, *rest = (slide for one in exhibits for slide in _showing(blank, one))
    if all(one.level != WARNING for one in words):
        rest = [replace(one, layout=layouts.CONTENT, words=()) for one in rest]
    return _numbered([*slides, first, *rest])


def _layout_above(words: Sequence[Paragraph]) -> Layout | None:
    """The first with room for these words above a chart or table."""
    if not words:
        return layouts.CONTENT
    possible = layouts.LEAD, layouts.LONG_LEAD
    return next(
        (one for one in possible if one.words and one.words.holds(words, _LEAST_SCALE)), None
    )


def _prose(blank: Slide, words: Sequence[Paragraph]) -> Iterator[Slide]:
    paragraphs = list(words)
    if sum(len(one.words) for one in paragraphs) > _MOST_IN_LARGE_TYPE:
        paragraphs = [
            one._replace(level=SMALL) if one.level == PLAIN else one for one in paragraphs
        ]
    heights = [layouts.BODY.needs(one) for one in paragraphs]
    for at in text.evenly(heights, layouts.BODY.height) if paragraphs else ():
        yield replace(blank, content=paragraphs[at])


def _showing(blank: Slide, exhibit: Exhibit) -> list[Slide]:
    box = blank.layout.content
    assert box
    if not isinstance(exhibit, Chart):
        return [replace(blank, content=one) for one in tables.pages(exhibit, box)]
    picture = balance.drawable(exhibit.picture)
    topic, notes = blank.topic, [charts.caption(picture), *blank.notes]
    if topic.lower() in picture.title.lower():
        topic = picture.title
    elif picture.title not in topic and picture.form != "pareto":
        topic = f"{topic} · {text.shortened(picture.title, 14, layouts.INNER * 0.8)}"
    plots = charts.pages(picture, box)
    return [replace(blank, topic=topic, content=one, notes=notes) for one in plots]


def _numbered(slides: list[Slide]) -> list[Slide]:
    if len(slides) < 2:
        return slides
    return [
        replace(one, title=f"{one.title} ({at}/{len(slides)})") for at, one in enumerate(slides, 1)
    ]

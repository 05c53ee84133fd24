"""Write a study's slides as a PowerPoint file."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from pptx.shapes.placeholder import ChartPlaceholder, TablePlaceholder
from pptx.util import Pt

from app import language
from app.exchange.report.model import Cover, Report
from app.exchange.slides import charts, layouts, outline, tables, template, text
from app.exchange.slides.layouts import Box
from app.exchange.slides.outline import Slide
from app.exchange.slides.text import Paragraph
from app.language import _
from app.studies.report.logo import Logo

_LONGEST_PROPERTY = 255


def write(report: Report) -> bytes:
    deck, cover = template.empty(), report.cover
    stock = {one.name: own for one, own in zip(layouts.ALL, deck.slide_layouts, strict=True)}
    room = layouts.FOOTER.width - text.width(" · ".join(["", *cover.marks]), 10)
    footer = " · ".join([text.shortened(cover.title, 10, room), *cover.marks])
    for number, slide in enumerate(outline.of(report), 1):
        # `add_slide` would copy every placeholder of the layout, and those left empty would show.
        link, page = deck.part.add_slide(stock[slide.layout.name])
        deck.slides.element.add_sldId(link)
        _fill(page, slide)
        if slide.layout is not layouts.COVER:
            _add_text(page, layouts.FOOTER, [Paragraph(footer)])
            _add(page, layouts.NUMBER, f"<a:p>{template.SLIDE_NUMBER % number}</a:p>")
    if cover.logo:
        _add_logo(deck.slides[0], cover.logo, right=912, middle=88, width=240, height=84)
        _add_logo(deck.slide_master, cover.logo, right=868, middle=517, width=100, height=20)
    _describe(deck.core_properties, cover)
    deck.save(file := io.BytesIO())
    return file.getvalue()


def _fill(page: Any, slide: Slide) -> None:
    layout, spoken = slide.layout, list(slide.notes)
    _add_text(page, layout.title, [Paragraph(slide.title)])
    _add_text(page, layout.topic, [Paragraph(slide.topic)] if slide.topic else [])
    _add_text(page, layout.words, slide.words)
    if box := layout.content:
        if isinstance(slide.content, charts.Plot):
            place = ChartPlaceholder(_add_empty(page, box), page.shapes)
            figures = list(charts.in_words(slide.content.picture))
            frame = charts.insert(place, slide.content, box)
            frame.element.xpath(".//p:cNvPr")[0].set("descr", text.clean(". ".join(figures)))
            spoken += figures
        elif isinstance(slide.content, tables.Grid):
            tables.insert(TablePlaceholder(_add_empty(page, box), page.shapes), slide.content)
        else:
            _add_text(page, box, slide.content)
    if layout.note and slide.notes:
        _add_text(page, layout.note, _small_print(layout.note, slide.notes))
    if spoken:
        body = f"<p:txBody><a:bodyPr/>{text.xml(map(Paragraph, spoken))}</p:txBody>"
        page.notes_slide.notes_placeholder.element.txBody[:] = list(template.element(body))


def _small_print(box: Box, notes: Sequence[str]) -> list[Paragraph]:
    first = ([Paragraph(" ".join(notes[:count]))] for count in range(len(notes), 0, -1))
    return next((one for one in first if box.holds(one, 92)), [Paragraph(notes[0])])


def _add(page: Any, box: Box, paragraphs: str, body: str = "<a:bodyPr/>", frame: str = "") -> Any:
    shape = template.element(template.placeholder(box, paragraphs, body, frame))
    page.element.cSld.spTree.append(shape)
    return shape


def _add_empty(page: Any, box: Box) -> Any:
    """For a chart or table. It has its own frame, since looking up the layout's is slow."""
    return _add(page, box, "<a:p/>", frame=template.frame(box.left, box.top, box.width, box.height))


def _add_text(page: Any, box: Box | None, paragraphs: Sequence[Paragraph]) -> None:
    if box and paragraphs:
        scale = box.scale_for(paragraphs)
        fit = f'<a:normAutofit fontScale="{scale * 1000}"/>' if scale < 100 else ""
        _add(page, box, text.xml(paragraphs), f"<a:bodyPr>{fit}</a:bodyPr>")


def _add_logo(page: Any, logo: Logo, *, right: int, middle: int, width: int, height: int) -> None:
    scale = min(width / logo.width, height / logo.height)
    across, down = logo.width * scale, logo.height * scale
    _image, link = page.part.get_or_add_image_part(io.BytesIO(logo.png))
    place = map(Pt, (right - across, middle - down / 2, across, down))
    page.element.cSld.spTree.add_pic(31, "Logo", _("Logo"), link, *place)


def _describe(properties: Any, cover: Cover) -> None:
    properties.title = text.clean(cover.title)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = text.clean(cover.author)[:_LONGEST_PROPERTY]
    properties.comments, properties.language = "", language.current()
    properties.created = properties.modified = datetime.now(UTC)

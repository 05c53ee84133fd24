"""Where the placeholders of each layout are, and the styles of their text, in points."""

from collections.abc import Sequence
from typing import NamedTuple

from app.exchange.slides import text
from app.exchange.slides.text import Paragraph
from app.language import N_
from app.results.sentences import rich

WIDTH, HEIGHT, MARGIN = 960, 540, 48
INNER = WIDTH - 2 * MARGIN
_BOLD_WIDTH = 1.06
_SCALES = (100, 92, 85, 77, 70, 62, 55, 47, 40)


class Style(NamedTuple):
    """`colour` names one of the theme's."""

    size: int
    colour: str = "tx1"
    bold: bool = False
    before: int = 0
    indent: int = 0


class Box(NamedTuple):
    """A placeholder. `role` is its type, and `styles` its levels."""

    role: str
    idx: int
    left: int
    top: int
    width: int
    height: int
    styles: Sequence[Style]
    anchor: str = "t"

    def needs(self, paragraph: Paragraph, scale: int = 100) -> float:
        style = self.styles[paragraph.level]
        size, room = style.size * scale / 100, self.width - style.indent
        count = text.lines(rich.plain(paragraph.words), size * _BOLD_WIDTH**style.bold, room)
        return count * size * text.LINE + style.before

    def holds(self, paragraphs: Sequence[Paragraph], scale: int = 100) -> bool:
        return sum(self.needs(one, scale) for one in paragraphs) <= self.height

    def scale_for(self, paragraphs: Sequence[Paragraph]) -> int:
        """In percent. PowerPoint shrinks text to fit only once it is edited."""
        return next((one for one in _SCALES if self.holds(paragraphs, one)), _SCALES[-1])


class Layout(NamedTuple):
    """`kind` is the standard type, by which another theme finds its own layout for a slide."""

    name: str
    kind: str
    title: Box
    topic: Box
    words: Box | None = None
    content: Box | None = None
    note: Box | None = None

    @property
    def boxes(self) -> list[Box]:
        return [one for one in (self.title, self.topic, self.words, self.content, self.note) if one]


# The levels of a placeholder for prose, and of that for one large figure.
PLAIN, LISTED, WARNING, SMALL = range(4)
LARGE, UNDER_LARGE = 1, 2


def _prose(size: int, before: int) -> list[Style]:
    plain = Style(size, before=before)
    warning = plain._replace(colour="accent6", bold=True)
    return [plain, plain._replace(indent=22), warning, plain._replace(size=16)]


TITLE = Box("title", 0, MARGIN, 46, INNER, 58, [Style(22, bold=True)])
BODY = Box("obj", 1, MARGIN, 108, INNER, 348, _prose(20, 14))
FOOTER = Box("ftr", 11, MARGIN, 508, 700, 18, [Style(10, "tx2")], "ctr")
NUMBER = Box("sldNum", 12, 872, 508, 40, 18, [Style(10, "tx2")], "ctr")
_TOPIC = Box("body", 13, MARGIN, 24, INNER, 20, [Style(14, "accent1", bold=True)], "b")
_NOTE = Box("body", 15, MARGIN, 458, INNER, 42, [Style(11, "tx2")], "b")
_LEAD = Box("body", 14, MARGIN, 104, INNER, 46, _prose(16, 2))
_FIGURE = [Style(20), Style(66, bold=True), Style(16, "tx2")]

COVER = Layout(
    N_("Title slide"),
    "title",
    Box("ctrTitle", 0, MARGIN, 176, INNER, 140, [Style(38, bold=True)], "ctr"),
    _TOPIC._replace(top=146, height=26, styles=[Style(18, "accent1", bold=True)]),
    Box("subTitle", 1, MARGIN, 330, INNER, 160, _prose(18, 6)),
)
CONTENT = Layout(N_("Title and content"), "obj", TITLE, _TOPIC, None, BODY, _NOTE)
LEAD = Layout(
    N_("Text above content"), "", TITLE, _TOPIC, _LEAD, BODY._replace(top=154, height=302), _NOTE
)
LONG_LEAD = LEAD._replace(
    name=N_("More text above content"),
    words=_LEAD._replace(height=104, styles=_prose(16, 5)),
    content=BODY._replace(top=214, height=242),
)
FIGURE = Layout(
    N_("Figure beside content"),
    "",
    TITLE,
    _TOPIC,
    Box("body", 14, MARGIN, 140, 270, 280, _FIGURE, "ctr"),
    BODY._replace(left=330, top=140, width=582, height=280),
    _NOTE,
)
STATEMENT = Layout(
    N_("Statement"),
    "secHead",
    Box("title", 0, MARGIN, 110, INNER, 120, [Style(30, bold=True)], "b"),
    _TOPIC,
    Box("body", 1, MARGIN, 250, INNER, 200, _prose(20, 10)),
    None,
    _NOTE,
)
ALL = (COVER, CONTENT, LEAD, LONG_LEAD, FIGURE, STATEMENT)

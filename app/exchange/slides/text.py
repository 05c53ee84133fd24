"""Text on a slide: how much room it takes, and its XML. All sizes are in points."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import ceil
from typing import NamedTuple
from xml.sax.saxutils import escape

from app import bidi, language
from app.results.sentences import rich

LINE = 1.2
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Paragraph(NamedTuple):
    """`level` picks one of the placeholder's styles. `words` may have bold parts."""

    words: str
    level: int = 0


def clean(words: str) -> str:
    """Every string passes through here on its way into the file."""
    return bidi.contained(_NOT_IN_XML.sub(" ", words))


@lru_cache(maxsize=1024)
def _em(letter: str) -> float:
    """Arial's widths, roughly and never much too small. No font is at hand to measure."""
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWm%@…":
        return 0.95
    if letter in " \u00a0\u202f.,:;!'ijlftrI()/-":
        return 0.31
    return 0.73 if letter.isupper() or letter == "w" else 0.57


def width(words: str, size: float) -> float:
    return size * sum(map(_em, words))


def lines(words: str, size: float, room: float) -> int:
    count, used = 1, 0.0
    for word in words.split(" "):
        own = width(word, size)
        if used and used + own > room:
            count, used = count + 1, 0
        broken = max(0, ceil(own / room) - 1)
        count += broken
        used += own - broken * room + width(" ", size)
    return count


def shortened(words: str, size: float, room: float) -> str:
    """The end is kept too, since long names often differ only there."""
    shown, kept = words, len(words)
    while width(shown, size) > room and kept > 6:
        kept -= 1
        shown = f"{words[: kept - kept // 3].rstrip()}…{words[-(kept // 3) :].lstrip()}"
    return shown


def run(words: str, attributes: str = "", properties: str = "") -> str:
    style = (
        f'<a:rPr lang="{language.current().replace("_", "-")}" {attributes}>{properties}</a:rPr>'
    )
    return f"<a:r>{style}<a:t>{escape(clean(words))}</a:t></a:r>"


def xml(paragraphs: Iterable[Paragraph]) -> str:
    return "".join(
        f'<a:p><a:pPr lvl="{one.level}"/>'
        + "".join(run(part, 'b="1"' * bold) for part, bold in rich.runs(one.words))
        + "</a:p>"
        for one in paragraphs
    )


def evenly(heights: Sequence[float], room: float) -> list[slice]:
    """The fewest pages that hold these, about equally full, so that no row is left alone."""

    def filled(most: float) -> list[slice]:
        starts, used = [0], 0.0
        for at, height in enumerate(heights):
            if used and used + height > most:
                starts.append(at)
                used = 0
            used += height
        return [slice(*ends) for ends in zip(starts, [*starts[1:], len(heights)], strict=True)]

    pages = filled(room)
    tighter = (filled(room * percent / 100) for percent in range(50, 101, 2))
    return pages if len(pages) == 1 else next(one for one in tighter if len(one) == len(pages))

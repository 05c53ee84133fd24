"""The font of PNGs, and how much room words take."""

import io
import re
import unicodedata
from bisect import bisect
from contextlib import suppress
from functools import cache, lru_cache
from typing import cast

from PIL import ImageFont

from app import bidi
from app.web.charts.shapes import TEXT_SIZE

_MEASURED_AT = 100
# An SVG is set in the reader's Arial or the like, whose capitals and digits are a little wider.
_SLACK = 1.06
_NOT_IN_A_LINE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

# Linux's, Windows' and macOS's. Such a font is too large to install with Snapread.
_EAST_ASIAN_FONTS = (
    *("NotoSansCJK-Regular.ttc", "wqy-microhei.ttc", "msyh.ttc"),
    *("Arial Unicode.ttf", "Hiragino Sans GB.ttc"),
)


@cache
def font(size: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    """FiraGO has Latin, Greek, Cyrillic, Arabic, Hebrew, Georgian, Devanagari and Thai."""
    try:
        from pymupdf_fonts import myfont
    except ValueError:
        # A Python built without lzma cannot unpack it. Pillow's own font has fewer letters.
        return cast(ImageFont.FreeTypeFont, ImageFont.load_default(size))
    return ImageFont.truetype(io.BytesIO(myfont("figbo" if bold else "figo")), size)


def font_for(text: str, size: float, bold: bool) -> ImageFont.FreeTypeFont:
    return (any(map(_is_wide, text)) and _east_asian_font(size)) or font(size, bold)


@cache
def _east_asian_font(size: float) -> ImageFont.FreeTypeFont | None:
    for name in _EAST_ASIAN_FONTS:
        with suppress(OSError):
            return ImageFont.truetype(name, size)
    return None


def _is_wide(letter: str) -> bool:
    return unicodedata.east_asian_width(letter) in ("W", "F")


def one_line(text: str) -> str:
    return bidi.without_controls(_NOT_IN_A_LINE.sub(" ", text))


def width(text: str) -> float:
    return sum(map(_letter_width, text))


@lru_cache(maxsize=4096)
def _letter_width(letter: str) -> float:
    if _is_wide(letter):
        return TEXT_SIZE * _SLACK
    slack = _SLACK**2 if letter.isupper() else _SLACK
    return font(_MEASURED_AT).getlength(one_line(letter)) * TEXT_SIZE / _MEASURED_AT * slack


def fitted(text: str, room: float) -> str:
    """Cut in the middle, since long names often differ only at their ends."""
    if width(text) <= room:
        return text

    def cut(kept: int) -> str:
        end = kept // 3
        return f"{text[: kept - end].rstrip()}…{text[len(text) - end :].lstrip()}"

    return cut(bisect(range(1, len(text)), room, key=lambda kept: width(cut(kept))))


def wrapped(text: str, room: float, most: int = 2) -> list[str]:
    """In `most` lines at most."""
    if width(text) <= room:
        return [text] if text else []
    breaks = [at for at, letter in enumerate(text) if letter == " " and width(text[:at]) <= room]
    if not breaks or most == 1:
        return [fitted(text, room)]
    return [text[: breaks[-1]], *wrapped(text[breaks[-1] + 1 :], room, most - 1)]

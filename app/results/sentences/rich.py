"""Translated sentences with <b> parts. Their blanks are users' text, and are escaped."""

import html
import re

from markupsafe import Markup

from app import language


def _(sentence: str, /, **blanks: object) -> Markup:
    return Markup(language.translations().gettext(sentence)) % blanks


def ngettext(one: str, many: str, count: int, /, **blanks: object) -> Markup:
    sentence = Markup(language.translations().ngettext(one, many, count))
    return sentence % ({"count": language.as_count(count)} | blanks)


def joined(*sentences: str) -> Markup:
    return Markup(" ").join(filter(None, sentences))


def runs(text: str) -> list[tuple[str, bool]]:
    """Each stretch of plain text, and whether it is bold.

    >>> runs(Markup("<b>%s</b> waits") % "A & <b>")
    [('A & <b>', True), (' waits', False)]
    """
    if not isinstance(text, Markup):
        return [(text, False)]
    parts = enumerate(re.split("</?b>", str(text)))
    return [(html.unescape(part), bool(at % 2)) for at, part in parts if part]


def plain(text: str) -> str:
    return "".join(part for part, _bold in runs(text))

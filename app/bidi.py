"""Keep one name from changing the direction of the words and figures beside it."""

import re

# Embeddings, overrides, isolates, and the marks that act as an unseen right-to-left letter.
_CONTROLS = "\u202a-\u202e\u2066-\u2069\u200f\u061c"
_LETTERS = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff"
_LEFT_TO_RIGHT_MARK = "\u200e"

_CONTROL = re.compile(f"[{_CONTROLS}]")
_EITHER = re.compile(f"[{_CONTROLS}{_LETTERS}]")
_PHRASE = re.compile(f"[{_LETTERS}](?:[ 0-9'\"./\u200c\u200d-]*[{_LETTERS}])*\u200e?")
# What a text area holds is sent back, so it stays as it is.
_TEXT_OF_HTML = re.compile(r"(<(textarea|script|style)\b.*?</\2>|<[^>]*>)|[^<]+", re.DOTALL)


def without_controls(text: str) -> str:
    return _CONTROL.sub("", text)


def contained(text: str) -> str:
    r"""For a left-to-right line. A mark ends each right-to-left phrase, or it would take in "61%".

    >>> contained("\u202eIdle: 61.0%")
    'Idle: 61.0%'
    """
    return _PHRASE.sub(_ended, without_controls(text))


def _ended(phrase: re.Match[str]) -> str:
    return phrase[0].removesuffix(_LEFT_TO_RIGHT_MARK) + _LEFT_TO_RIGHT_MARK


def contained_in_html(html: str) -> str:
    """Attributes are left alone, since forms send them back."""
    if html.isascii() or not _EITHER.search(html):
        return html
    return _TEXT_OF_HTML.sub(lambda found: found[1] or contained(found[0]), html)

"""When two spellings are the same name."""

import re
import unicodedata
from collections.abc import Iterable

from app.language import pgettext

# Pasted text brings these along, and nobody can see them.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060"))
_OTHER_WIDTH = re.compile("[\uff01-\uffee]+")
_TYPOGRAPHY = str.maketrans("’‘‐‑–—", "''----")
_STOPS = " .,;:。、…"


def tidy(name: str) -> str:
    """The name as it is stored: no stray spaces.

    >>> tidy("  Waiting \\xa0for parts ")
    'Waiting for parts'
    """
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def fold(name: str) -> str:
    """The name as it is compared: no stray spaces and no letter case.

    >>> fold("Idle") == fold(" idle ")
    True
    """
    return tidy(name).casefold()


def loose(name: str) -> str:
    """The name as a file's spellings are compared: also no final full stop, no full-width letters.

    >>> loose("Welding.") == loose("Ｗｅｌｄｉｎｇ"), loose("C++") == loose("C")
    (True, False)
    """
    plain = fold(_one_width(name)).translate(_TYPOGRAPHY)
    return plain.rstrip(_STOPS) or plain


def untidiness(name: str) -> int:
    return (name != name.rstrip(_STOPS)) + (name != _one_width(name))


def near_twins(wanted: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each wanted name that is known only in another spelling, that spelling. Both are folded.

    Names that either side keeps apart stay apart.

    >>> near_twins(["Welding.", "Idle", "idle."], ["Welding", "Idle"])
    {'welding.': 'welding'}
    """
    asked, had = dict.fromkeys(map(fold, wanted)), dict.fromkeys(map(fold, known))
    free = {loose(name): name for name in reversed(had) if name not in asked}
    return {
        name: free.pop(loose(name)) for name in asked if name not in had and loose(name) in free
    }


def _one_width(name: str) -> str:
    return _OTHER_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), name)


def rest_of(name: str) -> str:
    """The name for all that is not this activity."""
    return pgettext("rest of an activity", "Not %(name)s", name=name)

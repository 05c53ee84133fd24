"""Hints at rare names that are one slip of the keyboard from another. Nothing is merged."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from app.files.messages import quote
from app.files.names import loose
from app.language import _

_SHORTEST, _LONGEST, _MOST_HINTS = 5, 60, 5


def hints(counts: Mapping[str, int], known: Sequence[str] = ()) -> list[str]:
    """`known` are the names that the study has.

    >>> hints({"Waiting": 9, "Wating": 1, "Line 1": 9, "Line 2": 1})
    ['“Wating” may be a misspelling of “Waiting”. It is counted as an activity of its own.']
    """
    return [
        _(
            "%(name)s may be a misspelling of %(other)s. It is counted as an activity of its own.",
            name=quote(name),
            other=quote(other),
        )
        for name, other in islice(_pairs(counts, known), _MOST_HINTS)
    ]


def _pairs(counts: Mapping[str, int], known: Sequence[str]) -> Iterator[tuple[str, str]]:
    had = set(map(loose, known))
    shortened = {name: _shortened(loose(name)) for name in (*counts, *known)}
    for name, count in counts.items():
        if not count or loose(name) in had:
            continue
        for other, variants in shortened.items():
            usual = loose(other) in had or counts[other] >= 2 * count
            if usual and not variants.isdisjoint(shortened[name]):
                yield name, other
                break


def _shortened(name: str) -> set[str]:
    """Itself, and itself less a letter, but no first one: "Talking" is no slip for "Walking"."""
    if not _SHORTEST <= len(name) <= _LONGEST:
        return set()
    letters = (found.start() for found in re.finditer(r"(?<=[^\W\d])[^\W\d]", name))
    return {name, *(name[:at] + name[at + 1 :] for at in letters)}

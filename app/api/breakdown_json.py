"""A breakdown's parts as JSON. Models for thousands of shares would take longer than the limits."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache
from pydantic_core import to_json

from app.results.estimates import Figure, Figures
from app.results.limits import Limits, if_bounded
from app.results.questions.shares import Shares
from app.stats.cautious import Clusters

_CACHED_BYTES = 8_000_000
_ZEROS = b'"limits":{"lower":0,"upper":0}'


class _Template(NamedTuple):
    """A part's JSON. If it is `bounded`, it has blanks for the shown limits."""

    text: bytes
    bounded: bool


# Only a worker uses it, and that has one thread.
_templates: LRUCache[Hashable, _Template] = LRUCache(_CACHED_BYTES, lambda one: len(one.text))


def of_figures(found: Figures) -> bytes:
    return to_json(_figures(found))


def of_answers(found: Shares) -> bytes:
    out = _figures(found.figures)
    for share, row in zip(out["shares"], found.figures.rows, strict=True):
        if week := row.typical:
            share["typical"] = {"lower": week.lower, "upper": week.upper, "share": week.share}
    counts = {name: getattr(found, name) for name in ("none_of_these", "unanswered", "not_asked")}
    return to_json(out | counts)


def of_lines(names: Sequence[str], limits: Limits) -> list[bytes]:
    """`of_figures` of each line.

    The shown limits borrow from the whole study, so each tap changes all of them. The rest of a
    part follows from its own sums, and is cached by those.
    """
    basis = tuple(names), type(limits), limits.confidence
    keys: list[Hashable] = [(basis, line.tobytes()) for line in np.hstack(limits.sums)]
    found = {at: known for at, key in enumerate(keys) if (known := _templates.get(key))}
    if missing := [at for at in range(len(keys)) if at not in found]:
        sums = Clusters._make(np.asarray(one)[missing] for one in limits.sums)
        for at, made in zip(missing, _made(names, replace(limits, sums=sums)), strict=True):
            found[at] = _templates[keys[at]] = made
    templates = [found[at] for at in range(len(keys))]
    bounded = [at for at, one in enumerate(templates) if one.bounded]
    ends = np.stack([limits.part.lower, limits.part.upper], axis=-1)[bounded]
    numbers = to_json(ends.ravel().tolist())[1:-1].split(b",") if ends.size else []
    return (b"\n".join(one.text for one in templates) % tuple(numbers)).splitlines()


def row(by: dict[str, Any], part: bytes) -> bytes:
    """A `PartOut`, from the fields that name a part and those of its figures."""
    return b"%b,%b" % (to_json(by)[:-1], part[1:])


def _made(names: Sequence[str], limits: Limits) -> list[_Template]:
    plain, cautious, zeros = limits.plain, limits.cautious, np.zeros_like(limits.sums.counts)
    ends = plain.lower, plain.upper, cautious.lower, cautious.upper, zeros, zeros
    columns = [limits.sums.counts, plain.share]
    columns += [np.where(plain.bounded, end, np.array(None)) for end in ends]
    lines = zip(np.ravel(limits.sums.n).tolist(), *(one.tolist() for one in columns), strict=True)
    texts = (to_json({"n": n, "shares": list(map(_share, names, *line))}) for n, *line in lines)
    # A name cannot pass for the blanks, since JSON escapes its quotation marks.
    return [
        _Template(text.replace(b"%", b"%%").replace(_ZEROS, _ZEROS.replace(b"0", b"%b")), bounded)
        for text, bounded in zip(texts, np.ravel(plain.bounded.all(axis=1)).tolist(), strict=True)
    ]


def _figures(found: Figures) -> dict[str, Any]:
    return {"n": found.n, "shares": [_of_row(one) for one in found.rows]}


def _of_row(figure: Figure) -> dict[str, Any]:
    kinds = map(if_bounded, (figure.plain, figure.cautious, figure.best))
    ends = [end for one in kinds for end in ((one.lower, one.upper) if one else (None, None))]
    return _share(figure.activity.name, figure.count, figure.share, *ends)


def _share(name: str, count: int, share: float | None, *ends: float | None) -> dict[str, Any]:
    """`ends` are the lower and upper limits: plain, cautious, and as shown."""
    known = ends[0] is not None
    return {
        "name": name,
        "count": count,
        "share": share,
        "lower": ends[0],
        "upper": ends[1],
        "cautious": {"lower": ends[2], "upper": ends[3]} if known else None,
        "limits": {"lower": ends[4], "upper": ends[5]} if known else None,
    }

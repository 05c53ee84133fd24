"""The body of a cross-table. Few cells read differently, and a tap changes few of its rows."""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from threading import Lock

import numpy as np
from cachetools import LRUCache
from markupsafe import Markup

from app import language
from app.results.part_figures import shown_ends
from app.results.questions.tables import Row
from app.stats.arrays import Floats

_Macro = Callable[..., str]

# A text in whole percent, rounded in any way, changes only at one of these steps.
_STEPS = 200
_CACHED_CHARACTERS = 4_000_000

_rows: LRUCache[Hashable, str] = LRUCache(_CACHED_CHARACTERS, len)
_lock = Lock()


def body(
    rows: Sequence[Row],
    places: Sequence[int],
    row: _Macro,
    cell: _Macro,
    gauged: bool,
    lacking: bool,
) -> Markup:
    """With the columns at `places`. Rows are cached by all that the two macros are given.

    `cell` writes a share and its limits in whole percent. A gauge needs the exact share.
    """
    given = np.array([shown_ends(one.figures) for one in rows])[:, places]
    ends = _reading_alike(given)
    if gauged:
        ends[..., 0] = given[..., 0]

    @cache
    def written(share: float, lower: float, upper: float) -> str:
        return cell() if np.isnan(share) else cell(share, lower, upper, gauged)

    found, reader = [], language.current()
    with _lock:
        for one, own in zip(rows, ends, strict=True):
            facts = one.label, one.figures.n, one.unanswered if lacking else None
            key = reader, gauged, facts, own.tobytes()
            if (html := _rows.get(key)) is None:
                cells = Markup().join(written(*numbers) for numbers in own.tolist())
                html = _rows[key] = row(*facts, cells)
            found.append(html)
    return Markup("".join(found))


def _reading_alike(shares: Floats) -> Floats:
    """The middle of each share's step. One that is next to the edge stays as it is."""
    steps = shares * _STEPS
    middles = np.floor(steps) + 0.5
    return np.where(np.abs(steps - middles) < 0.499_999, middles / _STEPS, shares)

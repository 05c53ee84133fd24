"""Choosing the gates of a double or triple sampling plan.

Source: Dan (2011), "Point estimation and confidence interval for population proportion under
triple sampling scheme", master's thesis, Indiana University South Bend, section 5.3.
"""

from collections.abc import Sequence

import numpy as np

from app.errors import Invalid
from app.language import N_, _
from app.stats.arrays import Floats, Ints
from app.stats.binomial import chances, log_choose
from app.stats.input_checks import check_confidence, check_percent
from app.stats.sampling.staged_plan import Plan, check_sizes, make_plan

MIN_SHARE = 0.001
MAX_SHARE = 0.999

# A side of a gate that would stop fewer studies than this is left open.
_NEGLIGIBLE = 1e-9


def design(sizes: Sequence[int], share: float, confidence: float) -> Plan:
    """The gates with the smallest expected n at `share`, among those that stop early there with
    a chance of at most 1 − confidence.

    >>> design([50, 100], share=0.2, confidence=0.95).gates
    ((5, 15),)
    """
    check_sizes(sizes)
    check_percent(share, MIN_SHARE, MAX_SHARE, N_("The expected share"), "share")
    check_confidence(confidence)
    alpha = 1 - confidence
    first = _binomial(sizes[0], share)
    lows, highs, stops = _gates(first, alpha)
    if len(sizes) == 2:
        saved, gates = stops[0], [(int(lows[0]), int(highs[0]))]
    else:
        saved, gates = 0.0, []
        growth = _binomial(sizes[1] - sizes[0], share)
        first_saves, second_saves = sizes[2] - sizes[0], sizes[2] - sizes[1]
        for low, high, stop in zip(lows.tolist(), highs.tolist(), stops, strict=True):
            # The first gates come best first, so once this bound fails it fails for the rest.
            if stop * first_saves + (alpha - stop) * second_saves <= saved:
                break
            second = np.convolve(first[low : high + 1], growth)
            next_lows, next_highs, next_stops = _gates(second, alpha - stop)
            saving = stop * first_saves + next_stops[0] * second_saves
            if saving > saved:
                saved = saving
                gates = [(low, high), (low + int(next_lows[0]), low + int(next_highs[0]))]
    if saved == 0:
        raise Invalid(
            _(
                "The early stages are too small to rule out any count at this share and "
                "confidence. Make them larger."
            ),
            "sizes",
        )
    return make_plan(sizes, gates)


def _binomial(n: int, share: float) -> Floats:
    counts = np.arange(n + 1)
    return chances(share, log_choose(n, counts), counts, n).ravel()


def _gates(chance: Floats, budget: float) -> tuple[Ints, Ints, Floats]:
    """Every gate that stops at most `budget` of these chances, the one that stops most first."""
    (lows, below), (from_top, above) = _cuts(chance, budget), _cuts(chance[::-1], budget)
    highs = chance.size - 1 - from_top
    stops = below[:, np.newaxis] + above
    low, high = np.nonzero((stops <= budget) & (lows[:, np.newaxis] <= highs))
    order = np.argsort(-stops[low, high], kind="stable")
    return lows[low[order]], highs[high[order]], stops[low, high][order]


def _cuts(chance: Floats, budget: float) -> tuple[Ints, Floats]:
    below = np.append(0, chance[:-1].cumsum())
    cuts = np.append(0, np.flatnonzero((below > _NEGLIGIBLE) & (below <= budget)))
    return cuts, below[cuts]

"""Searches for the first whole number that passes a test."""

from collections.abc import Callable

import numpy as np

from app.stats.arrays import Bools, Ints

_UNKNOWN = np.iinfo(np.int64).max
_MOST_TRIES, _TRIES_A_CALL = 8, 200


def first_passing(passes: Callable[[int], bool], guess: int) -> int:
    """The smallest n ≥ 1 that passes, where every larger n passes too.

    Strides double outwards from `guess`, so an exact guess costs two calls.

    >>> first_passing(lambda n: n * n >= 1000, guess=5)
    32
    """
    stride = 1
    if passes(guess):
        low, high = guess - 1, guess
        while low > 0 and passes(low):
            low, high, stride = max(low - stride, 0), low, stride * 2
    else:
        low, high = guess, guess + 1
        while not passes(high):
            low, high, stride = high, high + stride, stride * 2
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return high


def first_passing_many(
    passes: Callable[[Ints, Ints], Bools], guesses: Ints, doubt: float = 0
) -> Ints:
    """`first_passing` for many rows at once. `passes(ns, rows)` tests the rows still open.

    A call costs far more than a row, so each tries several numbers for every row. The first tries
    the guess's neighbours, or numbers as far from it as the fraction `doubt`.

    >>> targets = np.array([1, 1000, 10**12])
    >>> first_passing_many(lambda n, rows: n * n >= targets[rows], np.array([5, 5, 5])).tolist()
    [1, 32, 1000000]
    """
    low, high = np.zeros(guesses.size, np.int64), np.full(guesses.size, _UNKNOWN)
    rows, tries = np.arange(guesses.size), min(_tries(guesses.size), _MOST_TRIES if doubt else 4)
    step = np.maximum(1, (guesses * (2 * doubt / tries)).astype(np.int64))
    trial = np.maximum(1, guesses - tries // 2 * step)[:, None] + step[:, None] * np.arange(tries)
    while rows.size:
        passed = passes(trial.ravel(), rows.repeat(tries)).reshape(trial.shape)
        high[rows] = above = np.minimum(high[rows], np.where(passed, trial, _UNKNOWN).min(axis=1))
        failed = np.where(trial < above[:, None], trial, 0)
        low[rows] = below = np.maximum(low[rows], failed.max(axis=1))
        still_open = above - below > 1
        if not still_open.any():
            break
        rows, below, above = rows[still_open], below[still_open, None], above[still_open, None]
        tries = _tries(rows.size)
        # Until a row is bounded on both sides, it goes several times as far from its guess.
        reach = (tries + 1) * (np.minimum(*np.abs([below, above] - guesses[rows, None])) + 1)
        below, above = (
            np.where(below == 0, np.maximum(0, above - reach), below),
            np.where(above == _UNKNOWN, below + reach, above),
        )
        trial = below + np.maximum(1, (above - below) * np.arange(1, tries + 1) // (tries + 1))
    return high


def _tries(rows: int) -> int:
    return min(_MOST_TRIES, max(2, _TRIES_A_CALL // max(1, rows)))

"""Drawing a systematic sample from items numbered 1 to N.

Source: Williams (2008), Sampling Theory and Methods, lecture notes, chapter 4.
"""

import random
from typing import Literal, NamedTuple, get_args

from app.errors import Invalid
from app.language import N_, _
from app.stats.input_checks import check_range

DrawMethod = Literal["one_in_k", "last_digits", "unbiased_start"]
DRAW_METHODS: tuple[DrawMethod, ...] = get_args(DrawMethod)

MAX_POPULATION = 1_000_000_000
MAX_SAMPLE = 10_000


class Draw(NamedTuple):
    """The interval k, and for each sample its start and its items."""

    interval: int
    starts: list[int]
    samples: list[list[int]]


def draw(
    population: int,
    n: int,
    method: DrawMethod = "one_in_k",
    seed: int | None = None,
    start: int | None = None,
) -> Draw:
    """One item in every k = ⌊population / n⌋, which gives at least about `n` items.

    `start` replaces the random number: 1 to k, or 1 to the population for `unbiased_start`.

    >>> draw(3650, 300, start=4).samples[0][:3]
    [4, 16, 28]
    """
    _check(population, n)
    if method not in DRAW_METHODS:
        raise Invalid(
            _("The method must be one of %(methods)s.", methods=", ".join(DRAW_METHODS)), "method"
        )
    k = population // n
    # Drawing from the whole list picks a longer sample more often, which removes the bias.
    highest = population if method == "unbiased_start" else k
    if start is None:
        start = random.Random(seed).randint(1, highest)
    check_range(start, 1, highest, N_("The start"), "start")
    start = start % k or k
    if method != "last_digits":
        return Draw(k, [start], [list(range(start, population + 1, k))])

    # The endings run up to 100 itself, read as 00, so that every item has a chance.
    block = 10 ** len(str(k))
    endings = range(start, block + 1, k)
    items = (base + ending for base in range(0, population, block) for ending in endings)
    return Draw(k, [start], [[item for item in items if item <= population]])


def draw_repeated(population: int, n: int, repeats: int, seed: int | None = None) -> Draw:
    """About `n` items in all, as `repeats` systematic samples with different random starts.

    The interval is also the number of possible samples.

    >>> drawn = draw_repeated(162, 18, repeats=6, seed=1)
    >>> drawn.interval, [len(sample) for sample in drawn.samples]
    (54, [3, 3, 3, 3, 3, 3])
    """
    _check(population, n)
    if not 2 <= repeats <= n:
        raise Invalid(_("The number of samples must be from 2 up to the sample size."), "repeats")
    k = population * repeats // n
    starts = sorted(random.Random(seed).sample(range(1, k + 1), repeats))
    return Draw(k, starts, [list(range(start, population + 1, k)) for start in starts])


def _check(population: int, n: int) -> None:
    check_range(population, 1, MAX_POPULATION, N_("The population"), "population")
    check_range(n, 1, min(population, MAX_SAMPLE), N_("The sample size"), "n")

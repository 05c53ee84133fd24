"""Array types, and the search that several methods share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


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

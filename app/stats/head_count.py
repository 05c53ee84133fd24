"""People per visit, with limits that take a round as a cluster."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from scipy.special import stdtrit

# The limits are approximate, and too rough with fewer.
MIN_ROUNDS = 10


class HeadCount(NamedTuple):
    """The limits are None under `MIN_ROUNDS` rounds."""

    mean: float
    lower: float | None = None
    upper: float | None = None


def head_count(people: Sequence[int], visits: Sequence[int], confidence: float = 0.95) -> HeadCount:
    """From each round's people and visits, empty ones included.

    It is the ratio estimator for cluster samples, with Student's limits on one degree of freedom
    less than there are rounds.

    >>> found = head_count([7, 0, 12, 5, 9, 3, 8, 10, 4, 6], [3, 3, 3, 2, 3, 3, 3, 3, 1, 3])
    >>> [round(value, 3) for value in found]
    [2.37, 1.452, 3.288]
    """
    if len(people) != len(visits) or min(visits, default=0) < 1 or min(people) < 0:
        raise ValueError("Give each round's people, from 0, and its visits, from 1.")
    y2, yv, v2 = (
        sum(a * b for a, b in zip(*pair, strict=True))
        for pair in ((people, people), (people, visits), (visits, visits))
    )
    return head_count_from_sums(len(people), sum(people), sum(visits), y2, yv, v2, confidence)


def head_count_from_sums(
    rounds: int, people: int, visits: int, sum_y2: int, sum_yv: int, sum_v2: int, confidence: float
) -> HeadCount:
    """The sums run over rounds, each with y people in v visits."""
    mean = people / visits
    if rounds < MIN_ROUNDS:
        return HeadCount(mean)
    # In whole numbers, so that nothing cancels: this is visits² · Σ(y − mean·v)².
    spread = visits**2 * sum_y2 - 2 * people * visits * sum_yv + people**2 * sum_v2
    error = math.sqrt(rounds * spread / ((rounds - 1) * visits**4))
    return _with_limits(mean, error, rounds, confidence)


def summed_head_count(
    areas: Sequence[tuple[float, Mapping[Any, int]]], confidence: float = 0.95
) -> HeadCount:
    """The sum of several areas' head counts. Each comes as a weight, and its people by round.

    A round's errors in all areas are added before they are squared, since areas fill together.
    There are limits once every area has `MIN_ROUNDS` visits.

    >>> summed_head_count([(1, {"a": 4, "b": 6}), (1, {"a": 3})]).mean
    8.0
    """
    total = 0.0
    errors: defaultdict[Hashable, float] = defaultdict(float)
    for weight, found in areas:
        mean = sum(found.values()) / len(found)
        total += weight * mean
        for key, people in found.items():
            errors[key] += weight * (people - mean) / len(found)
    fewest = min(len(found) for _weight, found in areas)
    if fewest < MIN_ROUNDS:
        return HeadCount(total)
    # The least visited area sets the degrees of freedom, which errs on the wide side.
    error = math.sqrt(fewest / (fewest - 1) * sum(one * one for one in errors.values()))
    return _with_limits(total, error, fewest, confidence)


def _with_limits(mean: float, error: float, rounds: int, confidence: float) -> HeadCount:
    margin = float(stdtrit(rounds - 1, (1 + confidence) / 2)) * error
    return HeadCount(mean, max(0.0, mean - margin), mean + margin)

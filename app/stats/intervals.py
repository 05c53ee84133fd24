"""Seven intervals for a share, and the observations that each one calls for.

Source: Disney (2016), "Revisiting activity sampling", European J. Industrial Engineering 10(6).
"""

from collections.abc import Callable
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from app.errors import Invalid
from app.language import _
from app.stats.arrays import Floats
from app.stats.input_checks import check_count, check_half_width, check_n, check_share
from app.stats.limits import Limits, clopper_pearson_many, required_n, wald_n, z_value
from app.stats.search import first_passing

Method = Literal[
    "clopper_pearson", "wald", "agresti_coull", "add_4", "wilson", "wilson_cc", "arcsine_cc"
]
METHODS: tuple[Method, ...] = get_args(Method)


def interval(
    count: float, n: float, confidence: float, method: Method = "clopper_pearson"
) -> Limits:
    """Limits for `count` of `n` by one of the seven methods.

    >>> [round(limit, 4) for limit in interval(4, 20, 0.95, "wilson")]
    [0.0807, 0.416]
    """
    check_count(count, n)
    lower, upper = interval_many(count, n, confidence, method)
    return Limits(float(lower), float(upper))


def interval_many(
    counts: ArrayLike, ns: ArrayLike, confidence: float, method: Method
) -> tuple[Floats, Floats]:
    """`interval` over arrays that broadcast.

    >>> interval_many([0, 10], 10, 0.95, "wald")[1].tolist()
    [0.0, 1.0]
    """
    if method not in METHODS:
        raise Invalid(
            _("The method must be one of %(methods)s.", methods=", ".join(METHODS)), "method"
        )
    if method == "clopper_pearson":
        return clopper_pearson_many(counts, ns, confidence)
    x, n, z = np.asarray(counts, dtype=float), np.asarray(ns, dtype=float), z_value(confidence)

    def lower(count: Floats) -> Floats:
        return np.where(count > 0, np.clip(_LOWER_LIMITS[method](count, n, z), 0, 1), 0.0)

    # Every method treats an activity and its absence alike, so one formula gives both limits.
    return lower(x), 1 - lower(n - x)


def precision(share: float, n: int, confidence: float, method: Method = "clopper_pearson") -> float:
    """The half-width that `n` observations buy: from the share to its farther limit.

    >>> round(precision(0.27, 347, 0.95), 3)
    0.05
    """
    check_share(share)
    check_n(n)
    return _half_width(share, n, confidence, method)


def sample_size(
    share: float, half_width: float, confidence: float, method: Method = "clopper_pearson"
) -> int:
    """Fewest observations that put both of a method's limits within `half_width` of `share`.

    >>> [sample_size(0.5, 0.05, 0.95, method) for method in ("clopper_pearson", "wald", "wilson")]
    [402, 385, 381]
    """
    check_half_width(half_width)
    if method == "wald":
        return wald_n(share, half_width, confidence)
    exact = required_n(share, half_width, confidence)
    if method == "clopper_pearson":
        return exact
    return first_passing(lambda n: _half_width(share, n, confidence, method) <= half_width, exact)


def _half_width(share: float, n: int, confidence: float, method: Method) -> float:
    lower, upper = interval_many(share * n, n, confidence, method)
    return max(float(upper) - share, share - float(lower))


def _wald(x: Floats, n: Floats, z: float) -> Floats:
    share = x / n
    return np.asarray(share - z * np.sqrt(share * (1 - share) / n))


def _wilson(x: Floats, n: Floats, z: float) -> Floats:
    return np.asarray((x + z * z / 2 - z * np.sqrt(x * (n - x) / n + z * z / 4)) / (n + z * z))


def _arcsine_cc(x: Floats, n: Floats, z: float) -> Floats:
    angle = np.arcsin(np.sqrt(np.maximum(x - 1 / 8, 0) / (n + 3 / 4))) - z / (2 * np.sqrt(n + 0.5))
    # A negative angle would fold back into a positive limit.
    return np.asarray(np.sin(np.maximum(angle, 0)) ** 2)


_LOWER_LIMITS: dict[Method, Callable[[Floats, Floats, float], Floats]] = {
    "wald": _wald,
    "agresti_coull": lambda x, n, z: _wald(x + z * z / 2, n + z * z, z),
    "add_4": lambda x, n, z: _wald(x + 2, n + 4, z),
    "wilson": _wilson,
    "wilson_cc": lambda x, n, z: _wilson(np.maximum(x - 0.5, 0), n, z),
    "arcsine_cc": _arcsine_cc,
}

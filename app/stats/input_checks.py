"""The limits on input that every method shares. Each comparison is written so that NaN fails.

The checks run in hot loops, so `what` is marked with `N_` and translated only on failure.
"""

from app import language, words
from app.errors import Invalid
from app.language import N_, _

MIN_CONFIDENCE = 0.5
MAX_CONFIDENCE = 0.999999
MIN_HALF_WIDTH = 0.00001
MAX_HALF_WIDTH = 1
MAX_N = 1_000_000_000
MIN_ALPHA = 0.0001
MAX_ALPHA = 0.4
MIN_POWER = 0.5
MAX_POWER = 0.9999


def check_range(value: float, low: float, high: float, what: str, field: str) -> None:
    if not low <= value <= high:
        raise Invalid(
            _(
                "%(what)s must be between %(low)s and %(high)s.",
                what=_named(what),
                low=_plain(low),
                high=_plain(high),
            ),
            field,
        )


def check_percent(value: float, low: float, high: float, what: str, field: str) -> None:
    """For fractions that people type as percentages: the message gives both forms."""
    if not low <= value <= high:
        raise Invalid(
            _(
                "%(what)s must be between %(low)s and %(high)s (%(low_fraction)s and "
                "%(high_fraction)s as a fraction).",
                what=_named(what),
                low=words.exact_percent(low),
                high=words.exact_percent(high),
                low_fraction=_plain(low),
                high_fraction=_plain(high),
            ),
            field,
        )


def check_confidence(confidence: float) -> None:
    check_percent(confidence, MIN_CONFIDENCE, MAX_CONFIDENCE, N_("The confidence"), "confidence")


def check_half_width(half_width: float) -> None:
    check_percent(half_width, MIN_HALF_WIDTH, MAX_HALF_WIDTH, N_("The half-width"), "half_width")


def check_share(share: float) -> None:
    check_percent(share, 0, 1, N_("The share"), "share")


def check_alpha(alpha: float) -> None:
    check_percent(alpha, MIN_ALPHA, MAX_ALPHA, N_("The risk of a false claim (alpha)"), "alpha")


def check_power(power: float) -> None:
    check_percent(power, MIN_POWER, MAX_POWER, N_("The power"), "power")


def check_n(n: float, most: int = MAX_N, field: str = "n") -> None:
    # An effective n can be a fraction of one observation.
    if not 0 < n <= most:
        raise Invalid(
            _(
                "The number of observations must be above 0 and at most %(most)s.",
                most=words.number(most),
            ),
            field,
        )


def check_count(count: float, n: float, field: str | None = None) -> None:
    check_n(n, field=field or "n")
    if not 0 <= count <= n:
        raise Invalid(
            _("The count must be between 0 and the number of observations, %(n)s.", n=_plain(n)),
            field or "count",
        )


def _plain(number: float) -> str:
    return words.plain(round(number, 6))


def _named(what: str) -> str:
    return language.translations().gettext(what)

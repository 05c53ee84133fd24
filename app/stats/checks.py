"""The limits on input that every method shares. Each comparison is written so that NaN fails."""

from app.errors import Invalid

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
        raise Invalid(f"{what} must be between {_plain(low)} and {_plain(high)}.", field)


def check_percent(value: float, low: float, high: float, what: str, field: str) -> None:
    """For fractions that people type as percentages: the message gives both forms."""
    if not low <= value <= high:
        raise Invalid(
            f"{what} must be between {_plain(low * 100)}% and {_plain(high * 100)}% "
            f"({_plain(low)} and {_plain(high)} as a fraction).",
            field,
        )


def check_confidence(confidence: float) -> None:
    check_percent(confidence, MIN_CONFIDENCE, MAX_CONFIDENCE, "The confidence", "confidence")


def check_half_width(half_width: float) -> None:
    check_percent(half_width, MIN_HALF_WIDTH, MAX_HALF_WIDTH, "The half-width", "half_width")


def check_share(share: float) -> None:
    check_percent(share, 0, 1, "The share", "share")


def check_alpha(alpha: float) -> None:
    check_percent(alpha, MIN_ALPHA, MAX_ALPHA, "The risk of a false claim (alpha)", "alpha")


def check_power(power: float) -> None:
    check_percent(power, MIN_POWER, MAX_POWER, "The power", "power")


def check_n(n: float, most: int = MAX_N, field: str = "n") -> None:
    # An effective n can be a fraction of one observation.
    if not 0 < n <= most:
        raise Invalid(f"The number of observations must be above 0 and at most {most:,}.", field)


def check_count(count: float, n: float, field: str | None = None) -> None:
    check_n(n, field=field or "n")
    if not 0 <= count <= n:
        raise Invalid(
            f"The count must be between 0 and the number of observations, {_plain(n)}.",
            field or "count",
        )


def _plain(number: float) -> str:
    return f"{number:,.6f}".rstrip("0").rstrip(".")

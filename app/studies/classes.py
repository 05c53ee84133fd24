"""What an activity counts as: the classes, their names on screen and their colours."""

from typing import Literal, get_args

from app.language import pgettext

CountsAs = Literal["productive", "supporting", "lost"]
ALL: tuple[CountsAs, ...] = get_args(CountsAs)

# In the totals. Like a group's key it is negative, and no activity's id is so large.
KEYS: dict[CountsAs | None, int] = {one: -(2**31) - at for at, one in enumerate((*ALL, None))}

# The first is the class's own. Neighbours differ in lightness, and not only in hue.
SHADES: dict[CountsAs | None, tuple[str, ...]] = {
    "productive": ("#0b7a75", "#3fb0a5", "#0a4f5c", "#2f8fb5", "#6cc4b0", "#14608f"),
    "supporting": ("#e0a010", "#a86f00", "#f0c552", "#c98a2b", "#7d5a10", "#d9b878"),
    "lost": ("#b3202c", "#7b3294", "#e0657a", "#6b1230", "#b470c4", "#c92f7c"),
    None: ("#7c8591", "#4d5560", "#a9b0ba", "#646c78", "#939ba6", "#383f48"),
}


def name(counts_as: CountsAs | None) -> str:
    return {
        "productive": pgettext("class", "Productive"),
        "supporting": pgettext("class", "Supporting"),
        "lost": pgettext("class", "Lost"),
        None: pgettext("class", "No class"),
    }[counts_as]


def choices() -> list[tuple[str, str]]:
    """Value and label, for a form."""
    return [(one or "", name(one)) for one in (*ALL, None)]


def colour(counts_as: CountsAs | None) -> str:
    return SHADES[counts_as][0]

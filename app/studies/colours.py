"""The colours on screen: shades of an activity's class or, with no classes, of its group.

A stored colour from the palette was given automatically. Any other was chosen, and stays.
"""

import colorsys
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, cycle

from app.files.names import fold
from app.studies import classes
from app.studies.model import Activity, Study

PALETTE = (
    *("#1d6fb8", "#d9730d", "#2a8a57", "#c2364b", "#7a55c7", "#0e8f9c"),
    *("#9a6a32", "#c74d9b", "#6b7f1f", "#55627a", "#b08a00", "#3f4fc4"),
)
# Changes of lightness, in an order that keeps neighbours apart.
_STEPS = (0.15, -0.11, 0.22, 0.07, -0.16, 0.18, -0.06, 0.11)
_DARKEST, _LIGHTEST = 0.15, 0.75


def shaded(study: Study) -> Study:
    """The study with its activities in the colours to show. It is not for saving."""
    shown = _shaded(tuple(study.activities), tuple(study.reported_activities), study.is_classed)
    return replace(study, activities=list(shown))


@lru_cache(maxsize=200)
def _shaded(
    activities: tuple[Activity, ...], reported: tuple[Activity, ...], classed: bool
) -> tuple[Activity, ...]:
    shown = (_by_class if classed else _by_group)(reported)
    return tuple(replace(one, colour=shown.get(one.id, one.colour)) for one in activities)


def _by_class(activities: Sequence[Activity]) -> dict[int, str]:
    shades = {key: cycle(colours) for key, colours in classes.SHADES.items()}
    return {one.id: next(shades[one.counts_as]) for one in activities if one.colour in PALETTE}


def _by_group(activities: Sequence[Activity]) -> dict[int, str]:
    """A group has its first activity's colour, and the others are shades of that."""
    shown: dict[int, str] = {}
    heads: list[str] = []
    for head, *rest in _families(activities):
        base = head.colour
        if base in PALETTE and base in heads:
            base = next((one for one in PALETTE if one not in heads), base)
        heads.append(base)
        shown[head.id] = base
        for one, step in zip(rest, cycle(_STEPS)):
            shown[one.id] = _shade(base, step) if one.colour in PALETTE else one.colour
    return shown


def for_new(existing: Sequence[Activity], groups: Sequence[str]) -> list[str]:
    """The colours to store for activities that are added, each given by its group."""
    heads = [family[0] for family in _families(existing)]
    taken = {one.colour for one in heads}
    free = chain((one for one in PALETTE if one not in taken), cycle(PALETTE))
    of_group = {fold(one.group): one.colour for one in heads if one.colour in PALETTE}
    colours = []
    for group in map(fold, groups):
        if not group or group not in of_group:
            of_group[group] = next(free)
        colours.append(of_group[group])
    return colours


def after_edit(stored: str, shown: str, sent: str | None) -> str:
    """A form sends every colour back, so only one that differs was chosen."""
    if sent is None or sent.lower() in (stored.lower(), shown.lower()):
        return stored
    # In capitals it is the same colour, and no longer passes for an automatic one.
    return sent.upper() if sent in PALETTE else sent


def _families(activities: Sequence[Activity]) -> list[list[Activity]]:
    """The groups, and each activity that is in none."""
    families: dict[str | int, list[Activity]] = {}
    for one in activities:
        families.setdefault(fold(one.group) or one.id, []).append(one)
    return list(families.values())


def _shade(colour: str, step: float) -> str:
    hue, lightness, saturation = colorsys.rgb_to_hls(*(v / 255 for v in bytes.fromhex(colour[1:])))
    lightness = min(_LIGHTEST, max(_DARKEST, lightness + step))
    parts = colorsys.hls_to_rgb(hue, lightness, saturation)
    return "#" + bytes(round(255 * part) for part in parts).hex()

"""What fits on a printed sheet. Widths are in millimetres, and agree with paper.css."""

from math import ceil

from app.observations.paper_forms import codes
from app.studies.model import Activity, Study

Columns = list[tuple[int, Activity]]

_FREE, _TICK, _ONE_OF, _ANY_OF = 124, 3.1, 9, 11
_TALLY, _FEWEST_TALLIES = 12, 2
_FEW_COLUMNS, _SHORT_NAME = 8, 24
_KEY_LINES, _KEY_LINE = 4, 125


def ticked(study: Study, columns: Columns) -> Columns:
    """Empty where a tick would not fit, and the observer writes the activity's number."""
    return columns if round(len(columns) * _TICK + _answers_width(study)) <= _FREE else []


def _answers_width(study: Study) -> int:
    return sum(_ANY_OF if one.any_of else _ONE_OF for _letter, one in codes.asked(study))


def key_fits_below(study: Study, columns: Columns) -> bool:
    """A short legend takes the room that upright headings would. A long one gets a sheet."""
    asked = [one for _letter, one in codes.asked(study)]
    lengths = [
        len(one.name)
        + sum(len(choice.name) + 6 for choice in one.active_choices)
        + 35 * (one.any_of + (one.asked == "until_changed") + bool(one.only_if))
        + sum(len(study.activity_names.get(key, "")) for key in one.only_if)
        for one in asked
    ]
    return (
        0 < sum(ceil(length / _KEY_LINE) for length in lengths) <= _KEY_LINES
        and len(columns) + len(asked) <= _FEW_COLUMNS
        and all(len(one.name) <= _SHORT_NAME for _number, one in columns)
    )


def tally_pages(study: Study, columns: Columns) -> list[Columns]:
    """Strokes need wide cells, so many activities are spread evenly over several pages."""
    most = max(_FEWEST_TALLIES, (_FREE - _answers_width(study)) // _TALLY)
    size = ceil(len(columns) / ceil(len(columns) / most))
    return [columns[at : at + size] for at in range(0, len(columns), size)]

"""What Results and the report show of a study's questions: shares, and one cross-table."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from app.results import breakdown, part_figures, parts
from app.results.anonymity.sample import Sample
from app.results.breakdown import MAX_PARTS, Breakdown, Line, Selection, View
from app.results.estimates import Figures
from app.results.questions import answers
from app.results.questions.shares import Asked, Shares
from app.studies.model import Study
from app.studies.questions.model import Question

CHOICE = "choice:"
_MAX_CELLS = 10_000


class Answered(NamedTuple):
    """`lines` keep the order of the choices. They have no hours where many answers are lacking."""

    shares: Shares
    lines: list[Line]


class Row(NamedTuple):
    label: str
    figures: Figures
    unanswered: int = 0


class CrossTable(NamedTuple):
    """`of` is None where activities or groups are divided. `left_out` of those did not fit."""

    of: Question | None
    by: parts.By | Question
    rows: list[Row]
    left_out: int = 0
    body: str = ""  # A released argument, now unused.

    @property
    def names(self) -> list[str]:
        return part_figures.names(self.rows[0].figures)


@dataclass(frozen=True)
class Tables:
    """`focus` is the question that was chosen in place of the activities."""

    view: View
    time: Breakdown
    questions: list[Answered]
    cross: CrossTable | None
    focus: Question | None
    filters: list[tuple[str, list[str]]]


def tables(sample: Sample, view: View, whole: Breakdown | None = None) -> Tables:
    """`whole` is the view's breakdown without its parts, if that is known."""
    study = sample.study
    focus, choice = _focus(study, view)
    time = breakdown.breakdown(sample, view.undivided() if focus else view, whole)
    selection, by = breakdown.selection(sample, view), view.divider(study)
    asked = [Asked(sample, one, list_none=True) for one in ([focus] if focus else study.questions)]
    found = [_answered(one, selection, time) for one in asked]
    cross = None
    if by and focus:
        cross = _cross(asked[0], by, selection, choice)
    elif by and time.parts:
        left_out = 0 if view.what else len(time.lines) - len(time.split)
        cross = CrossTable(None, by, [Row(*part) for part in time.parts], left_out)
    shown = [
        one for one in found if focus or one.shares.figures.n or not one.shares.question.retired
    ]
    return Tables(view, time, shown, cross, focus, answers.named(selection.filters))


def _focus(study: Study, view: View) -> tuple[Question | None, int | None]:
    """`what` outranks the level, as it does for activities."""
    if view.what.startswith(CHOICE):
        question, key = answers.one_wanted(study, view.what.removeprefix(CHOICE), "what")
        return question, key if isinstance(key, int) else None
    if view.question and not view.what:
        return answers.find(study, view.question, "level"), None
    return None, None


def _answered(asked: Asked, selection: Selection, time: Breakdown) -> Answered:
    asked = asked.as_shown(selection.rows)
    shares = asked.within(selection.rows)
    worked = time.worked if time.hours else None
    lines, _lacking = selection.priced(
        asked.sample, shares.figures, asked.marks, worked, time.rate, asked
    )
    return Answered(shares, lines)


def _cross(
    asked: Asked, by: parts.By | Question, selection: Selection, choice: int | None
) -> CrossTable | None:
    study, most = asked.sample.study, min(MAX_PARTS, _MAX_CELLS // max(1, len(asked.listed)))
    places = [at for at, one in enumerate(asked.listed) if choice in (None, one.id)]
    rows = [
        Row(
            breakdown.part_label(study, by, key),
            replace(part.figures, rows=[part.figures.rows[at] for at in places]),
            part.unanswered,
        )
        for key, part in breakdown.divide_answers(asked, by, selection.rows, most)
    ]
    return CrossTable(asked.question, by, rows) if rows and places else None

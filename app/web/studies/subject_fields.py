"""Subjects and areas with their capacities and answers, from a table or a pasted list."""

import re
from collections.abc import Sequence
from typing import Any

from app.errors import Invalid
from app.files.names import fold, tidy
from app.language import _
from app.studies.model import Study
from app.studies.questions import of_subjects
from app.studies.questions.editing import NewQuestion
from app.studies.questions.model import Question
from app.studies.subjects import MAX_CAPACITY, SubjectEdit
from app.web import typed
from app.web.forms import Fields

NONE_OF_THESE = "none"

_Questions = Sequence[Question | NewQuestion]


def pasted(form: Fields, areas: bool, questions: _Questions) -> list[dict[str, Any]]:
    """A line is a name, an area's capacity, and the answers that belong to the subject."""
    own = [one for one in questions if one.asked == "of_subject"]
    lines = form.lines("pasted_subjects")
    if not areas and not own:
        return [{"name": tidy(line)} for line in lines]
    return [_line(line, areas, own) for line in lines]


def edits(form: Fields, study: Study) -> list[dict[str, Any]]:
    """A pasted line with more than the name of a listed subject gives it those values."""
    rows = [_listed(row) for row in form.rows("subject")]
    listed = {fold(row["name"]): row for row in rows}
    for line in pasted(form, study.has.areas, study.active_questions):
        if len(line) > 1 and fold(line["name"]) in listed:
            listed[fold(line.pop("name"))].update(line)
        else:
            rows.append(line)
    return rows


def cells(study: Study) -> dict[tuple[int | None, int], list[str]]:
    """What the table of answers shows as chosen, by subject and question."""
    return {
        (subject_id, key): [str(one) for one in chosen] or [NONE_OF_THESE]
        for subject_id, answers in study.subject_answers.items()
        for key, chosen in answers.items()
    }


def answers(form: Fields, study: Study) -> list[SubjectEdit]:
    """Only the cells that differ from what was shown, so that two managers lose nothing."""
    known, found = {one.id: one for one in study.subjects}, []
    for row in form.rows("subject"):
        if (subject := known.get(row.id("id"))) is None:
            raise _stale()
        altered = {
            one.name: _chosen(one, row.all(str(one.id)))
            for one in of_subjects.questions_of(study)
            if set(row.all(str(one.id))) != set(row.text(f"was{one.id}").split())
        }
        if altered:
            same = {"id": subject.id, "name": subject.name, "retired": subject.retired}
            found.append(SubjectEdit.model_validate(same | {"answers": altered}))
    return found


def _chosen(question: Question, values: list[str]) -> list[str] | None:
    names = {str(key): name for key, name in question.choice_names.items()}
    if not set(values) <= {*names, NONE_OF_THESE}:
        raise _stale()
    return [names[one] for one in values if one != NONE_OF_THESE] if values else None


def _stale() -> Invalid:
    return Invalid(_("A row of this form is not in the study. Reload the page."))


def _listed(row: Fields) -> dict[str, Any]:
    found: dict[str, Any] = {"name": "", **row.filled()}
    if "capacity" in row:
        found["capacity"] = _capacity(row.text("capacity"), row.text("name"))
    return found


def _line(line: str, areas: bool, questions: _Questions) -> dict[str, Any]:
    name, *rest = map(tidy, line.rstrip().split("\t" if "\t" in line.strip() else "|"))
    found: dict[str, Any] = {"name": name}
    if areas and rest and (capacity := _capacity(rest.pop(0), name)):
        found["capacity"] = capacity
    return found | with_answers(name, rest, questions)


def with_answers(name: str, rest: Sequence[str], questions: _Questions) -> dict[str, Any]:
    """`rest` are the cells of a pasted line that answer the questions."""
    found: dict[str, Any] = {"name": name}
    if any(rest[len(questions) :]):
        problem = _(
            "The line for “%(name)s” has too many columns. Remove the last, or add a question "
            "that is never asked.",
            name=name[:60],
        )
        raise Invalid(problem, "pasted_subjects")
    given = {
        one.name: _names(one, cell) for one, cell in zip(questions, rest, strict=False) if cell
    }
    return found | {"answers": given} if given else found


def _names(question: Question | NewQuestion, cell: str) -> list[str]:
    if not question.any_of or any(fold(one.name) == fold(cell) for one in question.choices):
        return [cell]
    return [one for one in re.split(";" if ";" in cell else ",", cell) if one.strip()]


def _capacity(text: str, area: str) -> int | None:
    label = _("The capacity of “%(name)s”", name=area[:60])
    return typed.whole(text, label, "capacity", 1, MAX_CAPACITY) if text else None

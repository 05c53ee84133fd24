"""Print blank forms, and type filled ones back in."""

from datetime import datetime
from itertools import groupby
from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from app.errors import Invalid
from app.fields import Day, OptionalName
from app.files.names import fold
from app.language import _, ngettext
from app.observations import paper, paper_times, pilot
from app.observations.paper_forms import codes, counts, layout
from app.studies.model import Study
from app.web import typed
from app.web.forms import Fields, Form, Query
from app.web.guards import WITH_OBSERVERS, Managed
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/paper", dependencies=[WITH_OBSERVERS])

_MOST_IN_A_COLUMN = 100_000


class _Sheets(BaseModel):
    first_day: Day | None = None
    sheet: int = Field(1, ge=1, le=paper.MAX_SHEETS)
    size: Literal["A4", "Letter"] = "A4"


class _Filled(BaseModel):
    observer: OptionalName = ""
    day: Day | None = None
    again: bool = False


def _with_sheets(request: Request, permit: Managed, query: Fields, template: str) -> Response:
    asked = query.parse(_Sheets)
    with permit.read() as (connection, study):
        first_day = asked.first_day or study.today
        sheets = paper.sheets(connection, study, first_day, asked.sheet)
        open_rounds = paper.open_rounds(connection, study, sheets[-1])
    by_day = groupby(open_rounds, lambda one: one.due_at.astimezone(study.zone).date())
    columns = paper.columns(study)
    return render(
        request,
        template,
        study=study,
        asked=asked,
        first_day=first_day,
        sheets=sheets,
        open_rounds=[(day, list(own)) for day, own in by_day],
        columns=columns,
        ticked=layout.ticked(study, columns),
        tally_pages=layout.tally_pages(study, columns),
        key_fits_below=layout.key_fits_below(study, columns),
        questions=codes.asked(study),
        numbered=codes.numbered,
        lines_per_sheet=paper.lines_per_sheet(study),
        as_written=paper_times.written,
        totals=query.text("as") == "totals" and study.has.paper_totals,
    )


@router.get("")
def type_in(request: Request, permit: Managed, query: Query) -> Response:
    return _with_sheets(request, permit, query, "data/paper.html")


@router.get("/blank")
def blank_forms(request: Request, permit: Managed, query: Query) -> Response:
    """Here `sheet` is the last one to print."""
    return _with_sheets(request, permit, query, "data/blank.html")


@router.post("/rows")
def take_rows(request: Request, permit: Managed, form: Form) -> Response:
    filled = form.parse(_Filled)
    with permit.write() as (connection, study):
        subject_ids = {fold(one.name): one.id for one in study.subjects}
        rows = enumerate(form.rows("line"), 1)
        reader = codes.Reader(study)
        lines = [
            _line(study, subject_ids, reader, number, row)
            for number, row in rows
            if row.text("activity") or any(row.text(f"answer{one.id}") for one in study.questions)
        ]
        n = paper.take_rows(
            connection, study, lines, filled.observer, permit.who, again=filled.again
        )
        notice = pilot.notice_of_import(connection, study)
    return _taken(request, study, form, n, notice)


@router.post("/counts")
def take_counts(request: Request, permit: Managed, form: Form) -> Response:
    filled = form.parse(_Filled)
    with permit.write() as (connection, study):
        if not study.has.areas:
            raise Invalid(_("Only a count study takes counts of people."))
        subject_ids = {fold(one.name): one.id for one in study.subjects}
        rows = enumerate(form.rows("line"), 1)
        reader = codes.Reader(study)
        read = (_counted(study, subject_ids, reader, number, row) for number, row in rows)
        lines = [one for one in read if one]
        n, empty = counts.take(
            connection, study, lines, filled.observer, permit.who, again=filled.again
        )
        notice = pilot.notice_of_import(connection, study)
    also = ngettext("Took in %(count)s empty visit.", "Took in %(count)s empty visits.", empty)
    return _taken(request, study, form, n, f"{also} {notice}".strip() if empty else notice)


@router.post("/totals")
def take_totals(request: Request, permit: Managed, form: Form) -> Response:
    filled = form.parse(_Filled)
    with permit.write() as (connection, study):
        totals = {
            one.id: form.whole(
                name, _("The total of “%(name)s”", name=one.name), 0, _MOST_IN_A_COLUMN
            )
            for one in study.activities
            if form.text(name := f"total.{one.id}")
        }
        asked = form.parse(_Sheets)
        sheet = paper.sheets(connection, study, asked.first_day or study.today, asked.sheet)[-1]
        n = paper.take_totals(
            connection,
            study,
            totals,
            filled.day,
            filled.observer,
            permit.who,
            again=filled.again,
            round_ids={*form.all("round_id"), *form.text("all_rounds").split()},
            sheet=sheet,
        )
        notice = pilot.notice_of_import(connection, study)
    return _taken(request, study, form, n, notice)


def _taken(request: Request, study: Study, form: Fields, n: int, notice: str) -> Response:
    """On to the next sheet."""
    asked = form.parse(_Sheets)
    query = f"first_day={asked.first_day or ''}&sheet={min(asked.sheet + 1, paper.MAX_SHEETS)}"
    query += "&as=totals" * (form.text("as") == "totals")
    said = (
        ngettext("Took in %(count)s observation.", "Took in %(count)s observations.", n),
        notice,
        _("This is the next sheet."),
    )
    done = " ".join(filter(None, said))
    return redirect(request, f"/studies/{study.id}/paper?{query}", done=done)


def _line(
    study: Study, subject_ids: dict[str, int], reader: codes.Reader, number: int, row: Fields
) -> paper.Typed:
    label, field = _("Line %(line)s: the activity", line=number), f"line.{number}.activity"
    column = typed.whole(row.text("activity"), label, field, 1, len(study.activities))
    activity_id = study.activities[column - 1].id
    place = _place(study, subject_ids, number, row)
    answers = [
        reader.answer(one, row.text(f"answer{one.id}"), activity_id, number)
        for one in study.questions
    ]
    return paper.Typed(number, *place, activity_id, [one for one in answers if one])


def _counted(
    study: Study, subject_ids: dict[str, int], reader: codes.Reader, number: int, row: Fields
) -> counts.Counted | None:
    """None for a blank line, which is no visit."""
    cells = {
        one.id: typed.whole(
            text,
            _("Line %(line)s: the count of “%(name)s”", line=number, name=one.name),
            f"line.{number}.people{one.id}",
            0,
            counts.MOST_IN_A_CELL,
        )
        for one in study.activities
        if (text := row.text(f"people{one.id}"))
    }
    people, nobody = {key: n for key, n in cells.items() if n}, bool(row.text("nobody"))
    written = {one.id: row.text(f"answer{one.id}") for one in study.questions}
    answers = reader.answers_of_many(written, list(people), number)
    if not cells and not nobody:
        return None
    if people and nobody:
        problem = _("Line %(line)s has both people and “Nobody here”. Take one out.", line=number)
        raise Invalid(problem, f"line.{number}.nobody")
    if not people and not nobody:
        problem = _(
            "Line %(line)s has only zeros. Tick “Nobody here”, or clear the line if the area "
            "was not visited.",
            line=number,
        )
        raise Invalid(problem, f"line.{number}.nobody")
    if study.active_subjects and not row.text("subject"):
        raise Invalid(_("Line %(line)s: name the area.", line=number), f"line.{number}.subject")
    return counts.Counted(number, *_place(study, subject_ids, number, row), people, answers)


def _place(
    study: Study, subject_ids: dict[str, int], number: int, row: Fields
) -> tuple[datetime, datetime | None, int | None]:
    """The line's time as typed, its time as printed, and its subject."""
    subject_id, time_field = subject_ids.get(fold(row.text("subject"))), f"line.{number}.time"
    if row.text("subject") and subject_id is None:
        problem = (
            _("Line %(line)s: the study has no such area.", line=number)
            if study.has.areas
            else _("Line %(line)s: the study has no such subject.", line=number)
        )
        raise Invalid(problem, f"line.{number}.subject")
    local = paper_times.read(row.text("time"), number, time_field, study.today)
    try:
        printed = datetime.fromisoformat(row.text("printed")) if row.text("printed") else None
    except ValueError:
        raise paper_times.unreadable(number, time_field, study.today) from None
    return local, printed, subject_id

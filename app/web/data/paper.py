"""Print blank forms, and type filled ones back in."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field
from sqlalchemy import Connection

from app.errors import Invalid
from app.exchange import paper_entry
from app.fields import Day, OptionalName
from app.files.names import fold
from app.language import _, ngettext
from app.observations import paper, paper_times
from app.observations.paper_forms import codes, counts, layout, printings, repeats
from app.observations.paper_forms.printings import Sheet
from app.results.changes import impact
from app.studies.model import Study
from app.web import typed
from app.web.forms import Fields, Form, Query
from app.web.guards import WITH_OBSERVERS, WITH_SCHEDULE, Managed
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/paper", dependencies=[WITH_OBSERVERS, WITH_SCHEDULE])

_MOST_IN_A_COLUMN = 100_000


class _Sheets(BaseModel):
    first_day: Day | None = None
    sheet: int = Field(1, ge=1, le=paper.MAX_SHEETS)
    printing: int | None = Field(None, ge=1)
    size: Literal["A4", "Letter"] = "A4"


class _Filled(BaseModel):
    observer: OptionalName = ""
    day: Day | None = None
    again: bool = False


def _render(request: Request, template: str, asked: _Sheets, sheet: Sheet, **more: Any) -> Response:
    study, columns = sheet.study, sheet.columns
    return render(
        request,
        template,
        study=study,
        asked=asked,
        first_day=asked.first_day or study.today,
        printing=sheet.printing,
        columns=columns,
        ticked=layout.ticked(study, columns),
        tally_pages=layout.tally_pages(study, columns),
        key_fits_below=layout.key_fits_below(study, columns),
        questions=codes.asked(study),
        numbered=codes.numbered,
        lines_per_sheet=paper.lines_per_sheet(study),
        as_written=paper_times.written,
        **more,
    )


def _sheet(connection: Connection, study: Study, asked: _Sheets) -> Sheet:
    first_day = asked.first_day or study.today
    return printings.sheet(connection, study, first_day, asked.sheet, asked.printing)


@router.get("")
def type_in(request: Request, permit: Managed, query: Query) -> Response:
    asked = query.parse(_Sheets)
    with permit.read() as (connection, study):
        sheet = _sheet(connection, study, asked)
        open_rounds = paper.open_rounds(connection, study, sheet.lines)
        printed_at = printings.made(connection, study, asked.first_day or study.today)
    by_day = groupby(open_rounds, lambda one: one.due_at.astimezone(study.zone).date())
    return _render(
        request,
        "data/paper.html",
        asked,
        sheet,
        sheet_lines=sheet.lines,
        printed_at=printed_at,
        open_rounds=[(day, list(own)) for day, own in by_day],
        totals=query.text("as") == "totals" and study.has.paper_totals,
    )


@router.get("/blank")
def blank_forms(request: Request, permit: Managed, query: Query) -> Response:
    """Here `sheet` is the last one to print. What is shown is kept, since it may be printed."""
    asked = query.parse(_Sheets)
    with permit.write() as (connection, study):
        first_day = asked.first_day or study.today
        sheets = paper.sheets(connection, study, first_day, asked.sheet)
        printing = printings.remember(connection, study, first_day, sheets)
    last = Sheet(study, sheets[-1], paper.columns(study), printing)
    return _render(request, "data/blank.html", asked, last, sheets=sheets)


@router.post("/rows")
def take_rows(request: Request, permit: Managed, form: Form) -> Response:
    observer = form.parse(_Filled).observer
    with permit.write() as (connection, study):
        sheet = _sheet(connection, study, form.parse(_Sheets))
        reader = codes.Reader(sheet.study)
        lines = [
            _line(sheet, reader, number, row)
            for number, row in enumerate(form.rows("line"), 1)
            if row.text("activity") or any(row.text(f"answer{one.id}") for one in study.questions)
        ]
        if not lines:
            raise Invalid(_("Type an activity's number in at least one line."))
        said = paper_entry.save(
            connection,
            study,
            repeats.of_lines(connection, study, lines, _marks(sheet, form)),
            lambda _gone: paper.take_rows(
                connection, study, lines, observer, permit.who, again=True
            ),
            _answers(form),
            permit.who,
        )
    return _taken(request, study, form, said)


@router.post("/counts")
def take_counts(request: Request, permit: Managed, form: Form) -> Response:
    observer = form.parse(_Filled).observer
    with permit.write() as (connection, study):
        if not study.has.areas:
            raise Invalid(_("Only a count study takes counts of people."))
        sheet = _sheet(connection, study, form.parse(_Sheets))
        reader, rows = codes.Reader(sheet.study), enumerate(form.rows("line"), 1)
        lines = [one for number, row in rows if (one := _counted(sheet, reader, number, row))]
        if not lines:
            raise Invalid(_("Type a count, or tick “Nobody here”, in at least one line."))
        said = paper_entry.save(
            connection,
            study,
            repeats.of_lines(connection, study, lines, _marks(sheet, form)),
            lambda _gone: counts.take(connection, study, lines, observer, permit.who, again=True),
            _answers(form),
            permit.who,
        )
    if empty := sum(not one.people for one in lines):
        said += " " + ngettext(
            "Saved %(count)s empty visit.", "Saved %(count)s empty visits.", empty
        )
    return _taken(request, study, form, said)


@router.post("/totals")
def take_totals(request: Request, permit: Managed, form: Form) -> Response:
    filled = form.parse(_Filled)
    with permit.write() as (connection, study):
        sheet = _sheet(connection, study, form.parse(_Sheets))
        totals = {
            key: form.whole(name, _("The total of “%(name)s”", name=label), 0, _MOST_IN_A_COLUMN)
            for key, label in sheet.activity_names.items()
            if form.text(name := f"total.{key}")
        }
        if not any(totals.values()):
            raise Invalid(_("Type at least one column's total."))
        ticked = {*form.all("round_id"), *form.text("all_rounds").split()}

        def store(replaced: Sequence[repeats.Earlier]) -> None:
            # The form could not offer the rounds that the earlier entry had done.
            day, round_ids = repeats.inherited(connection, study, replaced, sum(totals.values()))
            paper.take_totals(
                connection,
                study,
                totals,
                filled.day or (None if ticked else day),
                filled.observer,
                permit.who,
                again=filled.again,
                round_ids=ticked | round_ids,
                sheet=sheet.lines,
                may_repeat=True,
            )

        entry = repeats.of_totals(study, totals, filled.day, ticked, _marks(sheet, form))
        said = paper_entry.save(connection, study, entry, store, _answers(form), permit.who)
    return _taken(request, study, form, said)


def _marks(sheet: Sheet, form: Fields) -> list[str]:
    if not form.text("sheet"):
        return []
    asked = form.parse(_Sheets)
    return repeats.marks_of(asked.first_day or sheet.study.today, asked.sheet, sheet.lines)


def _answers(form: Fields) -> paper_entry.Answers:
    earlier = form.text("earlier") or "add" * form.parse(_Filled).again
    return paper_entry.Answers(earlier, confirmed=bool(form.text(impact.FIELD)))


def _taken(request: Request, study: Study, form: Fields, said: str) -> Response:
    """On to the next sheet."""
    asked = form.parse(_Sheets)
    query = f"first_day={asked.first_day or ''}&sheet={min(asked.sheet + 1, paper.MAX_SHEETS)}"
    query += "&as=totals" * (form.text("as") == "totals")
    query += f"&printing={asked.printing}" * bool(form.text("printing_chosen"))
    done = said + " " + _("This is the next sheet.")
    return redirect(request, f"/studies/{study.id}/paper?{query}", done=done)


def _line(sheet: Sheet, reader: codes.Reader, number: int, row: Fields) -> paper.Typed:
    label, field = _("Line %(line)s: the activity", line=number), f"line.{number}.activity"
    study, activity_ids = sheet.study, sheet.activity_ids
    column = typed.whole(row.text("activity"), label, field, 1, max(activity_ids))
    if (activity_id := activity_ids.get(column)) is None:
        raise Invalid(
            _("Line %(line)s: the sheet has no activity of that number.", line=number), field
        )
    place = _place(sheet, number, row)
    answers = [
        reader.answer(one, row.text(f"answer{one.id}"), study.activity_for(activity_id), number)
        for one in study.questions
    ]
    return paper.Typed(number, *place, activity_id, [one for one in answers if one])


def _counted(sheet: Sheet, reader: codes.Reader, number: int, row: Fields) -> counts.Counted | None:
    """None for a blank line, which is no visit."""
    study = sheet.study
    cells = {
        key: typed.whole(
            text,
            _("Line %(line)s: the count of “%(name)s”", line=number, name=name),
            f"line.{number}.people{key}",
            0,
            counts.MOST_IN_A_CELL,
        )
        for key, name in sheet.activity_names.items()
        if (text := row.text(f"people{key}"))
    }
    people, nobody = {key: n for key, n in cells.items() if n}, bool(row.text("nobody"))
    written = {one.id: row.text(f"answer{one.id}") for one in study.questions}
    given = reader.answers_of_many(written, list({*map(study.activity_for, people)}), number)
    answers = {key: given[study.activity_for(key)] for key in people}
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
    return counts.Counted(number, *_place(sheet, number, row), people, answers)


def _place(sheet: Sheet, number: int, row: Fields) -> tuple[datetime, datetime | None, int | None]:
    """The line's time as typed, its time as printed, and its subject."""
    study, time_field = sheet.study, f"line.{number}.time"
    subject_id = sheet.subject_ids.get(fold(row.text("subject")))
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

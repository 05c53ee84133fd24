"""List, filter, correct and void observations."""

from datetime import date, datetime
from functools import partial
from urllib.parse import urlencode
from uuid import UUID

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from app import fields, words
from app.errors import Invalid
from app.language import _, pgettext
from app.observations import corrections, pilot
from app.observations.amending import empty_visits, rivals
from app.observations.paper_forms.codes import against_itself
from app.results.anonymity import correction_list, listing, observer_names
from app.results.anonymity.moment_list import delays_of
from app.studies import privacy
from app.studies.model import Study
from app.web.forms import Fields, Form, Query
from app.web.guards import Managed
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/observations")

_NONE_OF_THESE = "none"


class _Visit(BaseModel):
    id: UUID


@router.get("")
def search(request: Request, permit: Managed, query: Query) -> Response:
    filters = query.parse(listing.Filters)
    with permit.read() as (connection, study):
        total, found = listing.search(connection, study, filters)
        observers = observer_names.observers(connection, study)
        worded = listing.answers_in_words(connection, study, found)
        delays = delays_of(connection, study, (one.id for one in found))
    return render(
        request,
        "data/observations.html",
        study=study,
        given=query,
        total=total,
        found=found,
        observers=observers,
        answers=worded,
        delays={key: _delay(seconds) for key, seconds in delays.items()},
        newer=_at_page(query, filters.page - 1, total),
        older=_at_page(query, filters.page + 1, total),
    )


@router.get("/empty")
def search_empty_visits(request: Request, permit: Managed, query: Query) -> Response:
    filters = query.parse(listing.Filters)
    with permit.read() as (connection, study):
        if not study.has.empty_visits:
            return redirect(request, f"/studies/{study.id}/observations")
        total, found = empty_visits.search(connection, study, filters.subject, filters.page)
    return render(
        request,
        "data/empty_visits.html",
        study=study,
        given=query,
        total=total,
        found=found,
        newer=_at_page(query, filters.page - 1, total),
        older=_at_page(query, filters.page + 1, total),
    )


@router.post("/empty")
def set_status_of_visit(request: Request, permit: Managed, form: Form) -> Response:
    void = form.choice("change", ("void", "restore")) == "void"
    visit_id, reason = str(form.parse(_Visit).id), form.parse(corrections.Reason).reason
    back = form.parse(listing.Filters).model_dump(exclude_defaults=True)
    with permit.write() as (connection, study):
        act = empty_visits.void if void else empty_visits.restore
        act(connection, study, visit_id, reason, permit.who)
    done = _("Voided.") if void else pgettext("observation", "Restored.")
    return redirect(request, f"/studies/{study.id}/observations/empty?{urlencode(back)}", done=done)


@router.get("/{observation_id}")
def show(request: Request, permit: Managed, observation_id: UUID) -> Response:
    with permit.read() as (connection, study):
        found = listing.detail(connection, study, str(observation_id))
        return render(
            request,
            "data/observation.html",
            study=study,
            row=found,
            correctable=privacy.correctable(study),
            answers=found.answers,
            own_answers=found.own_answers,
            one=found.listed,
            local=_as_fields(study, found.listed.observed_at),
            delay=_delay(found.delay),
            history=correction_list.history(connection, study, found.listed.id),
        )


@router.post("/{observation_id}")
def correct(request: Request, permit: Managed, observation_id: UUID, form: Form) -> Response:
    began = Fields((n.removeprefix("shown."), v) for n, v in form.pairs() if n.startswith("shown."))
    with permit.write() as (connection, study):
        # Ticks that were all taken away send nothing.
        change = _change(study, form.with_defaults({n: "" for n, _value in began.pairs()}))
        shown = _change(study, began, reason=change.reason) if began.pairs() else None
        key, choice = str(observation_id), _other_look(form)
        corrections.correct(connection, study, key, change, permit.who, shown, other_look=choice)
    return redirect(
        request, f"/studies/{study.id}/observations/{observation_id}", done=_("Corrected.")
    )


@router.post("/{observation_id}/status")
def set_status(request: Request, permit: Managed, observation_id: UUID, form: Form) -> Response:
    void = form.choice("change", ("void", "restore")) == "void"
    act, done = (
        (corrections.void, _("Voided."))
        if void
        else (
            partial(corrections.restore, other_look=_other_look(form)),
            pgettext("observation", "Restored."),
        )
    )
    reason = form.parse(corrections.Reason).reason
    with permit.write() as (connection, study):
        act(connection, study, str(observation_id), reason, permit.who)
        if corrections.is_of_pilot(connection, study, str(observation_id)):
            done = done + " " + _(pilot.REASON)
    return redirect(request, f"/studies/{study.id}/observations/{observation_id}", done=done)


def _other_look(form: Fields) -> rivals.Choice:
    if not form.text(rivals.FIELD):
        return "ask"
    answers: tuple[rivals.Choice, ...] = ("swap", "replace", "keep")
    return form.choice(rivals.FIELD, answers)


def _as_fields(study: Study, when: datetime | date | None) -> dict[str, str]:
    """The correction form's date, and its time if the observation has one."""
    if not isinstance(when, datetime):
        return {"day": str(when or ""), "time": ""}
    local = when.astimezone(study.zone)
    return {"day": str(local.date()), "time": words.clock_time(when, study.zone, study.has.runs)}


def _delay(seconds: int | None) -> str:
    if seconds is None:
        return ""
    hours, minutes = divmod(seconds // 60, 60)
    if hours:
        return _("%(hours)s h %(minutes)s min", hours=words.number(hours), minutes=minutes)
    return _("%(minutes)s min %(seconds)s s", minutes=minutes, seconds=seconds % 60)


def _at_page(query: Fields, page: int, total: int) -> str | None:
    exists = 0 <= (page - 1) * fields.PER_SCREEN < total
    return "?" + urlencode(query.filled() | {"page": page}) if exists else None


def _change(study: Study, form: Fields, **others: object) -> corrections.Change:
    answered: dict[int, tuple[int, ...] | None] = {}
    for question in study.questions:
        if (name := f"answer.{question.id}") not in form:
            continue
        if _NONE_OF_THESE not in form.all(name):
            answered[question.id] = tuple(sorted(set(form.ids(name)))) or None
        elif len(form.all(name)) > 1:
            raise Invalid(against_itself(question), name)
        else:
            answered[question.id] = ()
    return form.parse(corrections.Change, answers=answered, **others)

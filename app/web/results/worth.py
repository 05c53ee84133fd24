"""What the losses are worth, what cutting them would free, and the hours and rates behind both."""

from typing import Any, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.errors import Invalid
from app.fields import MAX_ID, parse
from app.language import _
from app.results.anonymity.sample import Sample
from app.results.hours import worth
from app.studies import rates, setup
from app.studies.model import Study
from app.studies.questions.editing import MAX_RATE
from app.studies.storage import save
from app.web import typed
from app.web.forms import Fields, Form, Query
from app.web.guards import WITH_SCHEDULE, Managed, Readable
from app.web.rendering import redirect, render_answer
from app.web.settings.stale_forms import Shown, caught_up

router = APIRouter(prefix="/studies/{study_id}/worth", dependencies=[WITH_SCHEDULE])

_CUT = "cut."
_KEPT = {"weekly_hours", "weeks_a_year", "full_time_hours", "hourly_rate", "currency"}


class WhatIf(NamedTuple):
    worth: worth.Worth
    freed: worth.Freed | None


def what_if(sample: Sample, query: Fields) -> WhatIf:
    """As printed. `cut.7=50` halves activity 7. With no such field, the largest loss is halved."""
    found, cuts = worth.worth_of(sample).as_printed(), _cuts(sample.study, query)
    if cuts is None:
        return WhatIf(found, found.largest_halved)
    return WhatIf(found, found.what_if(cuts) if cuts else None)


def _cuts(study: Study, query: Fields) -> dict[int, float] | None:
    names, cuts = [name for name, _text in query.pairs() if name.startswith(_CUT)], []
    for name in filter(query.text, names):
        key = study.activity_for(typed.whole(name[len(_CUT) :], _("The choice"), name, 1, MAX_ID))
        worth.check_cuts(study, {key: 0})
        if cut := query.percent(name, study.activity_names[key], 0, 1):
            cuts.append((key, cut))
    return worth.cuts_after_merges(study, cuts) if names else None


def _work_out(connection: Connection, study: Study, query: Fields) -> WhatIf:
    return what_if(Sample(connection, study, lazy=True), query)


def _shown(study: Study) -> Shown:
    question = rates.question_of(study)
    return {
        **{name: typed.as_number(getattr(study, name) or None) for name in _KEPT - {"currency"}},
        "currency": study.currency or "",
        "rates_by": str(question.id) if question else "",
        **{
            f"rate.{choice.id}": typed.as_number(choice.hourly_rate)
            for one in rates.candidates(study)
            for choice in one.choices
        },
    }


@router.get("")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    study = await run_in_threadpool(permit.study)
    context = {"shown": _shown(study), "rate_questions": rates.candidates(study)}
    work = permit.scan(_work_out, query)
    return await render_answer(
        request, "results/worth.html", work, study=study, given=query, **context
    )


def _numbers(study: Study, form: Fields) -> dict[str, Any]:
    """A field that is left blank goes back to its default."""
    read = {
        name: form.decimal(name, label, low, high)
        for name, label, low, high in (
            ("weekly_hours", _("The hours a week"), 0.1, 1e9),
            ("hourly_rate", _("The hourly rate"), 0, MAX_RATE),
            ("weeks_a_year", _("Working weeks a year"), 1, 53),
            ("full_time_hours", _("A full-time week"), 1, 168),
        )
        if form.text(name)
    }
    given = {"title": study.title, "currency": form.text("currency") or None, **read}
    return parse(setup.Details, given).model_dump(include=_KEPT)


def _by_choice(study: Study, form: Fields, usual: float | None) -> dict[int, float]:
    if not form.text("rates_by"):
        return {}
    questions = {str(one.id): one for one in rates.candidates(study)}
    question, found = questions[form.choice("rates_by", questions)], {}
    for choice in question.choices:
        if form.text(name := f"rate.{choice.id}"):
            found[choice.id] = form.decimal(name, choice.name, 0, MAX_RATE)
        elif not (usual or choice.retired):
            problem = _(
                "Type a rate for “%(name)s”, or an hourly rate for all that have none.",
                name=choice.name,
            )
            raise Invalid(problem, name)
    return found


@router.post("")
def keep(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        now = _shown(study)
        form = caught_up(form, now).with_defaults(now)
        numbers = _numbers(study, form)
        rates.set_by_choice(connection, study, _by_choice(study, form, numbers["hourly_rate"]))
        save(connection, study, **numbers)
    cuts = [pair for pair in form.pairs() if pair[0].startswith(_CUT)]
    url = f"/studies/{study.id}/worth?{urlencode(cuts)}".rstrip("?")
    return redirect(request, url, done=_("Saved."))

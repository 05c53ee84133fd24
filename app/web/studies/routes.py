"""The list of studies, and what is done to a study as a whole."""

from itertools import islice
from typing import get_args

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app.access import rights
from app.exchange import interrupted, removal
from app.http.services import Db
from app.language import N_, _, ngettext
from app.observations import corrections, end_of_pilot, pilot
from app.observations.anonymity import answer_batches
from app.observations.demo import (
    create_count_demo,
    create_crew_demo,
    create_demo,
    create_self_report_demo,
)
from app.results import dashboard
from app.results.changes import switch_to_typical_week
from app.results.progress import Summary, summarise
from app.studies import lifecycle, setup
from app.studies.model import Study, StudyStatus, VerdictOn
from app.studies.series import membership
from app.studies.storage import load_many
from app.web.forms import Form
from app.web.guards import Managed, Manager, Readable
from app.web.rendering import redirect, render
from app.web.studies import study_fields

router = APIRouter()

# Older studies are listed by title, and each fetches its figures when it scrolls into view.
_FILLED_CARDS = 50
_STATUS_DONE = {
    "collecting": N_("The study is collecting."),
    "paused": N_("Paused. No rounds come due until you resume."),
    "completed": N_("Completed. You can reopen it at any time."),
}
_VERDICT_DONE = {
    "adjusted": N_("The result now speaks for the days observed (adjusted limits)."),
    "cautious": N_("The result now speaks for the days observed."),
    "typical": N_("The result now speaks for a typical week."),
}


@router.get("/")
def studies(request: Request, caller: Manager, database: Db) -> Response:
    with database.read() as connection:
        titles = setup.titles_by_id(connection, rights.readable_by(caller))
        newest = load_many(connection, set(islice(titles, _FILLED_CARDS)))
        cards = {key: _card(connection, study) for key, study in newest.items()}
        unfinished = interrupted.of_user(connection, caller.user_id)
        groups = membership.grouped(connection, rights.readable_by(caller), titles)
    page = "studies/list.html"
    return render(request, page, titles=titles, groups=groups, cards=cards, interrupted=unfinished)


@router.get("/studies/{study_id}/card")
def card(request: Request, permit: Readable) -> Response:
    with permit.read() as (connection, study):
        return render(request, "studies/card.html", card=_card(connection, study))


def _card(connection: Connection, study: Study) -> tuple[Study, Summary, str]:
    summary = summarise(connection, study)
    return study, summary, dashboard.first_sentence(connection, study, summary)


@router.post("/demo")
def demo(request: Request, caller: Manager, database: Db, form: Form) -> Response:
    others = {
        "count": create_count_demo,
        "self_report": create_self_report_demo,
        "crew": create_crew_demo,
    }
    create = others.get(form.text("kind"), create_demo)
    with database.write() as connection:
        study = create(connection, caller.user_id, study_fields.browser_zone(form))
    return redirect(request, f"/studies/{study.id}")


@router.post("/studies/{study_id}/status")
def set_status(request: Request, permit: Managed, form: Form) -> Response:
    status: StudyStatus = form.choice("status", get_args(StudyStatus))
    with permit.write() as (connection, study):
        lifecycle.set_status(connection, study, status, permit.who)
        answer_batches.release(connection, study)
    done = _(_STATUS_DONE[status])
    if study.has.moments and status == "paused":
        done = _("Paused. Nobody is asked or can answer until you resume.")
    return redirect(request, f"/studies/{study.id}", done=done)


@router.post("/studies/{study_id}/verdict")
def set_verdict_on(request: Request, permit: Managed, form: Form) -> Response:
    verdict_on: VerdictOn = form.choice("verdict_on", get_args(VerdictOn))
    with permit.write() as (connection, study):
        if verdict_on == "typical" and form.text("go_on"):
            switch_to_typical_week.to_typical_week(connection, study, permit.who)
            done = _("The study goes on until it speaks for a typical week.")
        else:
            setup.set_verdict_on(connection, study, verdict_on, permit.who)
            done = _(_VERDICT_DONE[verdict_on])
    return redirect(request, f"/studies/{study.id}", done=done)


@router.post("/studies/{study_id}/pilot")
def end_pilot(request: Request, permit: Managed, form: Form) -> Response:
    keep = form.choice("decision", ("keep", "set_aside")) == "keep"
    with permit.write() as (connection, study):
        end_of_pilot.end_pilot(connection, study, keep=keep, who=permit.who)
    done = (
        _("The pilot counts.")
        if keep
        else _("The pilot was set aside. The study starts from zero.")
    )
    return redirect(request, f"/studies/{study.id}", done=done)


@router.post("/studies/{study_id}/held")
def decide_held(request: Request, permit: Managed, form: Form) -> Response:
    accept = form.choice("decision", ("accept", "discard")) == "accept"
    with permit.write() as (connection, study):
        aside = pilot.held_count(connection, study) if accept else 0
        count = corrections.decide_held(connection, study, accept=accept, who=permit.who)
    if accept:
        done = ngettext(
            "Accepted %(count)s observation.", "Accepted %(count)s observations.", count
        )
    else:
        done = ngettext(
            "Discarded %(count)s observation.", "Discarded %(count)s observations.", count
        )
    return redirect(request, f"/studies/{study.id}", done=f"{done} {pilot.notice(aside)}".strip())


@router.post("/studies/{study_id}/copy")
def copy(request: Request, permit: Managed) -> Response:
    with permit.write() as (connection, study):
        twin = setup.copy(connection, study, permit.caller.user_id, permit.who)
    return redirect(request, f"/studies/{twin.id}/settings", done=_("This is the copy."))


@router.post("/studies/{study_id}/delete")
def delete(request: Request, permit: Managed, form: Form) -> Response:
    removal.delete_study(permit.database, permit.study_id, form.text("confirm"))
    return redirect(request, "/", done=_("The study was deleted."))

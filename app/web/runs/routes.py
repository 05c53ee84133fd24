"""The results of crew runs: the crew balance chart, each member's shares, and two runs at once."""

from typing import Any
from uuid import UUID

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel
from sqlalchemy import Connection

from app.errors import NotFound
from app.language import _, pgettext
from app.observations.amending import whole_runs
from app.results.anonymity.sample import Sample
from app.results.runs import balance, listing, shares, wording
from app.studies.model import Study
from app.web.charts import balance as chart
from app.web.charts.drawing import Format, say
from app.web.charts.figure import Figure
from app.web.charts.serving import study_chart
from app.web.forms import Form, Query
from app.web.guards import Managed, Readable
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/runs")


class _Chosen(BaseModel):
    run: UUID


def _require_runs(study: Study) -> None:
    if not study.has.runs:
        raise NotFound(_("Only a crew study has runs."))


def _sample(connection: Connection, study: Study) -> Sample:
    _require_runs(study)
    return Sample(connection, study)


def _context(connection: Connection, study: Study, key: str, beside: str) -> dict[str, Any]:
    sample = _sample(connection, study)
    runs, voided = listing.runs_of(sample), whole_runs.voided(connection, study)
    if not runs:
        return {"study": study, "runs": [], "voided": voided}
    key = key or runs[-1].id
    shown = listing.chosen(runs, key, beside)
    own = [shares.shares_of(sample, one) for one in shown]
    return {
        "study": study,
        "runs": runs,
        "voided": voided,
        "key": key,
        "beside": beside,
        "shown": list(zip(shown, own, strict=True)),
        "both": shares.side_by_side(shown, own) if len(shown) > 1 else None,
        "whole": shares.shares_of(sample) if len(runs) > 1 else None,
        "why_no_limits": wording.why_no_limits(1),
        "overlaps": wording.overlaps(runs),
        "sureness": wording.sureness(study),
    }


def crew_balance(figure: Figure, connection: Connection, study: Study, *keys: str) -> None:
    sample = _sample(connection, study)
    runs = listing.chosen(listing.runs_of(sample), *keys)
    if pictures := [found for one in runs if (found := balance.picture_of(sample, one))]:
        chart.draw(figure, pictures)
    else:
        say(figure, _("There are no observations with a time to show."))


@router.get("")
async def show(request: Request, permit: Readable, query: Query) -> Response:
    context = await permit.scan(_context, query.text("run"), query.text("beside"))
    return render(request, "runs/runs.html", **context)


@router.get("/balance.{format}")
async def balance_chart(
    request: Request, permit: Readable, query: Query, format: Format
) -> Response:
    keys = query.text("run"), query.text("beside")
    return await study_chart(request, permit, format, crew_balance, *keys)


@router.post("/status")
def set_status(request: Request, permit: Managed, form: Form) -> Response:
    void = form.choice("change", ("void", "restore")) == "void"
    run_id = str(form.parse(_Chosen).run)
    with permit.write() as (connection, study):
        _require_runs(study)
        (whole_runs.void if void else whole_runs.restore)(connection, study, run_id, permit.who)
    done = _("Voided.") if void else pgettext("observation", "Restored.")
    return redirect(request, f"/studies/{study.id}/runs", done=done)

"""A study as one printable document."""

from typing import Any

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection

from app import clock
from app.errors import Invalid, SnapreadError, TooLarge
from app.observations import corrections
from app.results import report_summary, standard_time, trust
from app.results.anonymity import correction_list
from app.results.anonymity.sample import Sample
from app.results.breakdown import View
from app.results.dashboard import overview
from app.results.from_totals import undivided
from app.results.heads.overview import heads_of
from app.results.questions.tables import tables
from app.results.sentences import method, study_facts
from app.results.sentences.self_report import withheld_facts
from app.studies import events
from app.studies.model import Study
from app.web.forms import Fields
from app.web.guards import Readable
from app.web.rendering import render
from app.web.report import planned_comparison
from app.web.results.view import view_of

router = APIRouter()

_MOST_CORRECTIONS = 100


def _standard_time(sample: Sample) -> standard_time.Standard | None:
    """None too if the observations that it rested on are gone."""
    try:
        inputs = standard_time.kept(sample.study)
        return standard_time.work_out(sample, inputs) if inputs else None
    except SnapreadError:
        return None


def _chosen(sample: Sample, query: Fields) -> dict[str, Any]:
    """The cross-table from Results. An address that has gone stale still gives the report."""
    try:
        found = tables(sample, view_of(query)) if query.text("by") else None
    except (Invalid, TooLarge) as error:
        return {"chosen": None, "not_chosen": error.message}
    return {"chosen": found, "not_chosen": None}


def _contents(connection: Connection, study: Study, query: Fields) -> dict[str, Any]:
    sample, history = Sample(connection, study), correction_list.history(connection, study)
    by_managers = [one for one in history if one.kind != corrections.UNDO]
    standing, assessed = overview(connection, study), trust.assess(connection, sample)
    groups, whole = standing.groups, tables(sample, View(), undivided(study, View()))
    return {
        "study": study,
        "overview": standing,
        "groups": groups,
        "largest": report_summary.largest(standing.summary.figures),
        "largest_groups": report_summary.largest(groups) if groups else [],
        "time": whole.time,
        "questions": whole.questions,
        **_chosen(sample, query),
        "splits": list(report_summary.splits(sample)),
        "heads": heads_of(sample),
        "trust": assessed,
        "charted": trust.worth_a_look(study, assessed),
        "standard": _standard_time(sample),
        "facts": study_facts.settings(study),
        "paragraph": method.paragraph(study, standing.summary.response),
        "events": events.events_of(connection, study.id, **withheld_facts(study)),
        "corrections": by_managers[-_MOST_CORRECTIONS:],
        "corrected": len(by_managers),
        "undone": len(history) - len(by_managers),
    }


@router.get("/studies/{study_id}/report")
async def report(request: Request, permit: Readable) -> Response:
    contents = await permit.scan(_contents, Fields(request.query_params.multi_items()))
    contents["planned"] = await planned_comparison.planned(permit)
    return render(request, "report/report.html", made_at=clock.now(), **contents)

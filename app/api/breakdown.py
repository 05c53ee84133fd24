"""Shares of activities, groups, classes or a question's choices, by almost anything else."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any, cast, get_args

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.api import breakdown_json as out
from app.api.guards import Readable
from app.errors import Invalid
from app.http.services import Permit
from app.results import breakdown, categories, from_totals, parts
from app.results.anonymity.sample import Dimension, Sample
from app.results.breakdown import View
from app.results.categories import Category
from app.results.estimates import figures, goal_of
from app.results.questions import answers
from app.results.questions.shares import Asked
from app.stats.arrays import Bools
from app.studies.classes import CountsAs
from app.studies.model import Study
from app.studies.questions.model import Question

router = APIRouter(prefix="/studies", tags=["studies"])

_OF = ("activity", "group", "class")
_BY = ("none", *get_args(Dimension), "activity")
_OR_QUESTION = " | a question's id"
_MOST_ROWS = 10_000


class LimitsOut(BaseModel):
    lower: float
    upper: float


class TypicalShareOut(LimitsOut):
    share: float


class ShareOut(BaseModel):
    name: str
    count: int
    share: float | None
    lower: float | None
    upper: float | None
    cautious: LimitsOut | None
    limits: LimitsOut | None = Field(
        None, description="Those on screen: the limits of a part, or the study's own for the whole"
    )
    typical: TypicalShareOut | None = Field(None, description="Of a question, for the whole study")


class PartOut(BaseModel):
    by: str | None
    n: int
    shares: list[ShareOut]
    pooled: bool = False
    none_of_these: int | None = Field(None, description="Of a question. They are in n.")
    unanswered: int | None = Field(None, description="Of a question. They are not in n.")
    not_asked: int | None = Field(None, description="Of a question that does not apply to them")
    by_none_of_these: bool | None = Field(None, description="By a question: this part chose none")


class BreakdownOut(BaseModel):
    rows: list[PartOut]


@router.get("/{study_id}/breakdown", response_model=BreakdownOut)
async def get_breakdown(
    permit: Readable,
    of: Annotated[str, Query(description=" | ".join(_OF) + _OR_QUESTION)] = "",
    by: Annotated[str, Query(description=" | ".join(_BY) + _OR_QUESTION)] = "",
    activity_id: Annotated[list[str] | None, Query()] = None,
    choice_id: Annotated[list[str] | None, Query()] = None,
    counts_as: Annotated[list[CountsAs] | None, Query(alias="class")] = None,
    first_day: Annotated[date | None, Query(alias="from")] = None,
    last_day: Annotated[date | None, Query(alias="to")] = None,
) -> Response:
    """Shares of the days observed, with plain, cautious and shown limits. Days are working days."""
    wanted = [one for one in activity_id or [] if one]
    if first_day and last_day and first_day > last_day:
        raise Invalid("`from` is after `to`. Swap them.", "from")
    view = View(
        choices=choice_id or [], counts_as=counts_as or [], first_day=first_day, last_day=last_day
    )
    rows = None
    if not (wanted or view.filtered) and by in ("", "none") and of in ("", *_OF):
        rows = await run_in_threadpool(_from_totals, permit, of)
    rows = rows or await permit.scan(_work_out, of, by, wanted, view)
    return Response(b'{"rows":[%b]}' % b",".join(rows), media_type="application/json")


def _from_totals(permit: Permit, of: str) -> list[bytes] | None:
    """The whole study's one row. None needs the columns."""
    study = permit.study()
    if not from_totals.are_current(study):
        return None
    listed = from_totals.keyed(study, _shown(study, of))
    whole = figures(listed, study.totals, goal_of(study), with_needs=False)
    return [out.row(_by_out(study, None, None), out.of_figures(whole))]


def _shown(study: Study, of: str) -> list[Category]:
    if of != "class":
        return breakdown.shown(study, groups=of == "group")
    return [replace(one, name=one.api_name) for one in categories.of_classes(study)]


def _one_of(study: Study, given: str, allowed: tuple[str, ...], field: str) -> str | Question:
    if given.isdecimal():
        return answers.find(study, given, field)
    if given and given not in allowed:
        raise Invalid(f"`{field}` must be one of: {', '.join(allowed)}, or a question's id.", field)
    return given or allowed[0]


def _work_out(
    connection: Connection,
    study: Study,
    of: str,
    by: str,
    activity_ids: list[str],
    view: View,
) -> list[bytes]:
    what, way = _one_of(study, of, _OF, "of"), _one_of(study, by, _BY, "by")
    if not set(activity_ids) <= {str(one.id) for one in study.activities}:
        raise Invalid("This study has no activity with that id.", "activity_id")
    filters = answers.wanted(study, view.choices, "choice_id")
    view = view.model_copy(update={"activities": [int(one) for one in activity_ids]})
    sample = Sample(connection, study, lazy=True)
    if filters or view.first_day or view.last_day:
        rows = breakdown.selection(sample, view).rows
    else:
        # An activity's count is no secret, however small.
        rows = breakdown.of_activities(sample, view)
    divider = None if way == "none" else cast(parts.By | Question, way)
    found = _parts(sample, what, divider, rows)
    return [out.row(_by_out(study, divider, key), own) for key, own in found]


def _parts(
    sample: Sample, what: str | Question, by: parts.By | Question | None, rows: Bools
) -> list[tuple[Any, bytes]]:
    if isinstance(what, Question):
        asked = Asked(sample, what)
        if by is None:
            return [(None, out.of_answers(asked.within(rows)))]
        answered = breakdown.divide_answers(asked, by, rows, _MOST_ROWS)
        return [(key, out.of_answers(part)) for key, part in answered]
    shown = _shown(sample.study, what)
    if by is None:
        return [(None, out.of_figures(sample.figures(shown, rows)))]
    if isinstance(by, Question):
        divided = breakdown.divide(sample, shown, by, rows, _MOST_ROWS)
        return [(key, out.of_figures(part)) for key, part in divided]
    keys, limits = breakdown.divide_in_arrays(sample, shown, by, rows, _MOST_ROWS)
    return list(zip(keys, out.of_lines([one.name for one in shown], limits), strict=True))


def _by_out(study: Study, by: parts.By | Question | None, key: Any) -> dict[str, Any]:
    if by is None:
        return {"by": None, "pooled": False}
    if isinstance(by, Question):
        name = None if key == "unanswered" else answers.name(by, key)
        return {"by": name, "pooled": False, "by_none_of_these": key == "none"}
    return {"by": parts.name(study, by, key), "pooled": parts.pools(study, by) and key is None}

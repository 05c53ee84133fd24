"""Studies, their schedules, observations, results and exports."""

from datetime import date, datetime
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from pydantic import BaseModel, Field, model_validator
from sqlalchemy import Connection

from app import kinds
from app.access import rights
from app.api.guards import Client, Managed, Readable, study_client
from app.api.schemas import Out
from app.errors import Invalid
from app.exchange import exports
from app.fields import MAX_ID
from app.files.writing.csv_writer import Style
from app.http import downloads
from app.http.services import Db, services_of
from app.http.tap_fast_path import Shortcut
from app.language import ENGLISH, offered, speaking
from app.observations.anonymity import answer_batches
from app.observations.deliveries import Delivery
from app.observations.recording import MAX_AT_ONCE, NewObservation, Origin, Outcome
from app.observations.visits import NewVisit
from app.results import pages, shared_times
from app.results.changes import impact
from app.results.progress import SummaryOut, summarise, summary_out
from app.scheduling.plan import SchedulePlan
from app.studies import lifecycle, schedule, setup
from app.studies.classes import CountsAs
from app.studies.model import Source, Study, StudyStatus, SubjectsAre, TargetKind, VerdictOn
from app.studies.questions import of_subjects
from app.studies.questions.model import Asked
from app.studies.self_report.terms import Terms
from app.studies.shifts import time_changes

router = APIRouter(prefix="/studies", tags=["studies"])


class SubjectOut(Out):
    id: int
    name: str
    retired: bool


class DescribedSubjectOut(SubjectOut):
    capacity: int | None = None
    answers: dict[str, list[str]] = Field({})
    email: str | None = None
    shifts: list[str] | None = None


class ActivityOut(SubjectOut):
    group: str
    definition: str
    target_kind: TargetKind
    target: float | None
    counts_as: CountsAs | None = None


class ChoiceOut(Out):
    id: int
    name: str
    retired: bool
    hourly_rate: float | None = None


class QuestionOut(ChoiceOut):
    choices: list[ChoiceOut]
    any_of: bool
    required: bool
    only_if: list[str]
    asked: Asked


class StudyOut(Out):
    id: int
    title: str
    purpose: str
    status: StudyStatus
    timezone: str
    confidence: float
    half_width: float
    strict_confidence: float | None
    anonymous: bool
    simulated: bool
    activities: list[ActivityOut]
    subjects: list[DescribedSubjectOut]
    verdict_on: VerdictOn = "adjusted"
    currency: str | None = None
    too_small_to_be_anonymous: bool = False
    kind: kinds.KindName = "observe"
    questions: list[QuestionOut] = Field([])
    self_report: Terms | None = None
    subjects_are: SubjectsAre = "people"
    hourly_rate: float | None = None
    weekly_hours: float | None = None
    weeks_a_year: float = 48
    full_time_hours: float = 40
    ends_on: date | None = None
    series: str | None = None
    site: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _give_names(cls, study: object) -> object:
        if not isinstance(study, Study):
            return study
        names = study.activity_names
        values = {name: getattr(study, name) for name in cls.model_fields}
        values["questions"] = [
            vars(one) | {"only_if": [names[key] for key in one.only_if if key in names]}
            for one in study.questions
        ]
        values["subjects"] = [
            vars(one) | {"answers": of_subjects.named(study, one), "shifts": one.shifts}
            for one in study.subjects
        ]
        return values


class StatusIn(BaseModel):
    status: StudyStatus


class RoundOut(Out):
    id: str
    due_at: datetime
    subject_id: int | None = None


class ScheduleOut(BaseModel):
    seed: int | None
    rounds: list[RoundOut]


class Batch(BaseModel):
    observations: list[NewObservation] = Field(max_length=MAX_AT_ONCE)


class Visits(BaseModel):
    visits: list[NewVisit] = Field(max_length=MAX_AT_ONCE)


class Results(BaseModel):
    results: list[Outcome]
    warning: str | None = None


@router.get("")
def list_studies(caller: Client, database: Db) -> list[StudyOut]:
    with database.read() as connection:
        studies = setup.all_studies(connection, rights.managed_by(caller))
    return [StudyOut.model_validate(study) for study in studies]


@router.post("", status_code=201)
def create_study(caller: Client, database: Db, new: setup.NewStudy) -> StudyOut:
    setup.prepare(new)
    with database.write() as connection:
        return StudyOut.model_validate(setup.create(connection, new, caller.user_id))


@router.get("/{study_id}")
def get_study(permit: Managed) -> StudyOut:
    return StudyOut.model_validate(permit.study())


@router.put("/{study_id}/status")
def set_status(permit: Managed, body: StatusIn) -> StudyOut:
    with permit.write() as (connection, study):
        lifecycle.set_status(connection, study, body.status, permit.who)
        answer_batches.release(connection, study)
    return StudyOut.model_validate(study)


@router.put("/{study_id}/schedule")
def set_schedule(permit: Managed, plan: SchedulePlan) -> ScheduleOut:
    """Its working time holds from its first day, and earlier rounds keep their shift and day.

    If that day is past and figures move, the study's log says by how much. Rounds that have come
    due keep their time. The reply lists all of the study's rounds.
    """

    def edit(connection: Connection, study: Study) -> None:
        whole = time_changes.with_past_days_off(study, plan)
        schedule.set_schedule(connection, study, whole, permit.who, backdate=True)

    permit.change(impact.asking_first(edit, permit.who, confirmed=True))
    return get_schedule(permit)


@router.get("/{study_id}/schedule")
def get_schedule(permit: Managed) -> ScheduleOut:
    with permit.read() as (connection, study):
        rounds = [RoundOut.model_validate(one) for one in schedule.all_moments(connection, study)]
    return ScheduleOut(seed=study.schedule.seed if study.schedule else None, rounds=rounds)


@router.post("/{study_id}/observations", response_model_exclude_none=True)
async def record_observations(request: Request, permit: Managed, batch: Batch) -> Results:
    """Answers only after the commit. Sending the same batch again is always safe."""
    delivery = Delivery(permit.study_id, Origin(Source.API), batch.observations)
    receipt = await services_of(request).intake.submit(delivery)
    warning = shared_times.in_batch(batch.observations, receipt.outcomes)
    return Results(results=receipt.outcomes, warning=warning or None)


SHORTCUT = Shortcut(
    "/api/v1/studies/{study_id}/observations", study_client, Batch, record_observations
)


@router.post("/{study_id}/visits", response_model_exclude_none=True)
async def record_visits(request: Request, permit: Managed, batch: Visits) -> Results:
    """Subjects that were skipped or found empty. Sending the same batch again is always safe."""
    delivery = Delivery(permit.study_id, Origin(Source.API), batch.visits)
    receipt = await services_of(request).intake.submit(delivery)
    return Results(results=receipt.outcomes)


@router.get("/{study_id}/summary")
def get_summary(permit: Readable) -> SummaryOut:
    with permit.read() as (connection, study):
        return summary_out(summarise(connection, study))


@router.get("/{study_id}/pages/{page}")
async def get_page(permit: Readable, page: Annotated[int, Path(le=MAX_ID)]) -> SummaryOut:
    """The figures of the first 50 × page observations."""
    return summary_out(await permit.scan(pages.page_summary, page))


@router.get("/{study_id}/{table}.csv", response_class=Response)
def get_csv(permit: Readable, table: exports.Name, style: Style = "plain") -> Response:
    return downloads.csv_download(permit, table, style)


@router.get("/{study_id}/workbook.xlsx", response_class=Response)
def get_workbook(permit: Readable) -> Response:
    return downloads.workbook_download(permit)


@router.get("/{study_id}/slides.pptx", response_class=Response)
async def get_slides(permit: Readable, language: str = ENGLISH) -> Response:
    if language not in offered():
        raise Invalid(f"Choose a language from {', '.join(offered())}.", "language")
    with speaking(language):
        return await downloads.slides_download(permit)

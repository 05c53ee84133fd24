"""Import a file of observations: upload, preview, map the columns, confirm."""

import json
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import get_args
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Request, Response
from sqlalchemy import URL
from starlette.concurrency import run_in_threadpool

from app import language, words
from app.access import rights
from app.access.credentials import Caller
from app.errors import SnapreadError, Unavailable
from app.exchange import answers, import_job, importing, interrupted, packed_rows, uploads
from app.exchange.earlier_imports import Choice
from app.exchange.names import names_in
from app.exchange.preview import Obstacle, Opening, Overlap, Preview, overlap, preview
from app.files.answers.columns import Asked, additions
from app.files.cells.decimal_times import notations
from app.files.layouts.recognition import layouts
from app.files.mapping import Mapping
from app.files.observations import Reading
from app.files.own_workbook import Settings
from app.http import workers
from app.http.downloads import Stream
from app.http.protection import UPLOAD_PATH
from app.http.services import Db, PathId, services_of
from app.language import ngettext
from app.observations import pilot
from app.observations.batches import into, repeat_notice, shown_name
from app.scheduling.working_time import zone
from app.store.database import Database
from app.studies import setup
from app.studies.model import Study
from app.studies.storage import load
from app.web.data import import_fields, sheet_roles
from app.web.forms import Fields, Form, Query, SentFile
from app.web.guards import Manager
from app.web.rendering import redirect, render
from app.web.studies import study_fields

router = APIRouter(prefix=UPLOAD_PATH)

_LINES = "application/x-ndjson"
_CHOICES: dict[str, Choice] = {one: one for one in get_args(Choice)}


def _destination(database: Database, caller: Caller, given: Fields) -> Study | None:
    """None for a new study."""
    if not given.text("study"):
        return None
    study_id = given.id("study")
    with database.read() as connection:
        rights.require_manager(rights.owners_of(connection, [study_id]), caller, study_id)
        return load(connection, study_id)


def _upload(database: Database, caller: Caller, upload_id: int) -> uploads.Upload:
    with database.read() as connection:
        return uploads.find(connection, caller.user_id, upload_id)


@router.get("")
def choose_file(request: Request, _: Manager) -> Response:
    with services_of(request).database.read() as connection:
        unfinished = interrupted.of_user(connection, _.user_id)
    return render(request, "data/upload.html", interrupted=unfinished)


@router.post("/{upload_id}/dismiss")
def dismiss(request: Request, caller: Manager, database: Db, upload_id: PathId) -> Response:
    with database.read() as connection:
        own = {one.upload_id for one in interrupted.of_user(connection, caller.user_id)}
    if upload_id in own:
        interrupted.mark(database, upload_id, None)
    return redirect(request, "/")


@router.post("")
def upload(request: Request, caller: Manager, database: Db, form: Form, file: SentFile) -> Response:
    study = _destination(database, caller, form)
    upload_id = uploads.store(database, caller.user_id, file.name, file.content)
    query = {"study": str(study.id)} if study else {"timezone": study_fields.browser_zone(form)}
    return redirect(request, f"{UPLOAD_PATH}/{upload_id}?{urlencode(query)}")


@router.get("/{upload_id}")
async def show_preview(
    request: Request, caller: Manager, database: Db, upload_id: PathId, query: Query
) -> Response:
    study = await run_in_threadpool(_destination, database, caller, query)
    file = await run_in_threadpool(_upload, database, caller, upload_id)
    start = {"title": PurePath(file.name).stem, "half_width": "5", "confidence": "95"}
    given = query.with_defaults(start | {"timezone": "UTC"})
    tz = study.zone if study else zone(given.text("timezone"))
    chosen = import_fields.chosen(given)
    opening, mapping = chosen.opening, chosen.mapping(study)
    look = partial(_look, database.url, study, file.content, opening, mapping, tz)
    shown, shared = await workers.read_file(look)
    if shown.settings and not study and "half_width" not in query:
        given = Fields(list(_as_fields(shown.settings).items())).with_defaults(dict(given.pairs()))
    new_choices = _new_choices(study, shown, shared)
    repeat = await run_in_threadpool(_repeat, database, caller, study, file, shown, shared)
    return render(
        request,
        "data/preview.html",
        study=study,
        name=file.name,
        given=given,
        preview=shown,
        layouts=layouts(),
        notations=notations(),
        chosen=chosen,
        sheet=sheet_roles.marked(shown, chosen),
        repeat=repeat,
        overlap=shared,
        import_name=shown_name,
        new_choices=new_choices,
        new_people=importing.unknown(shown.found.subjects, importing.every_subject(study))
        if study and shown.found and importing.keeps_roster(study)
        else [],
        new_activities=importing.unknown(shared.activities, importing.every_activity(study))
        if study and shared
        else [],
    )


def _as_fields(settings: Settings) -> dict[str, str]:
    """What the workbook's study was set to, as the start of the form."""
    fields = {
        "half_width": words.plain(settings.half_width * 100),
        "confidence": words.plain(settings.confidence * 100),
        "verdict_on": settings.verdict_on,
    }
    return fields | ({"timezone": settings.timezone} if settings.timezone else {})


def _new_choices(study: Study | None, shown: Preview, shared: Overlap | None) -> list[Asked]:
    """Names or choices that do not fit into the study become the preview's obstacle."""
    asked = shared.questions if shared else shown.found.questions if shown.found else ()
    try:
        if found := shown.found:
            names = shared.activities if shared else [name for name, *_rest in found.activities]
            importing.check_room(study, shown.mapping.has, names, found.subjects)
        return additions(asked, answers.known_to(study))
    except SnapreadError as error:
        shown.found, shown.obstacle = None, Obstacle(error.message, error.field, [])
        return []


def _look(
    url: URL, study: Study | None, content: bytes, opening: Opening, mapping: Mapping, tz: ZoneInfo
) -> tuple[Preview, Overlap | None]:
    """Runs in a worker, where the rows' ids stay."""
    shown = preview(content, opening, mapping, tz, answers.known_to(study), names_in(study))
    shared = None
    if study:
        with packed_rows.snapshot(url) as connection:
            shared = overlap(connection, study, shown)
    return replace(shown, keyed=[], answers=[], reading=None), shared


def _repeat(
    database: Database,
    caller: Caller,
    study: Study | None,
    file: uploads.Upload,
    shown: Preview,
    shared: Overlap | None,
) -> str:
    """Says so if these observations have been seen before."""
    if shared and (shared.repeat or shared.nothing_new):
        return shared.repeat
    with database.read() as connection:
        reach = into(study) if study else rights.managed_by(caller)
        digests = (file.digest(shown.sheet, anonymous=kind) for kind in (False, True))
        return max(repeat_notice(connection, reach, digest) for digest in digests)


@router.post("/{upload_id}")
async def confirm(caller: Manager, database: Db, upload_id: PathId, form: Form) -> Response:
    file = await run_in_threadpool(_upload, database, caller, upload_id)
    study = await run_in_threadpool(_destination, database, caller, form)
    choices = urlencode([pair for pair in form.pairs() if pair[0] != "csrf"])
    try:
        tz = study.zone if study else zone(form.text("timezone") or "UTC")
        opening, mapping = import_fields.opening(form), import_fields.mapping(form, study)
        read = partial(
            packed_rows.read,
            file.content,
            opening,
            mapping,
            tz,
            database.url,
            study,
            again="again" in form,
            anonymous=not study and "anonymous" in form,
            earlier=_CHOICES.get(form.text("earlier")),
        )
        packed = await workers.read_file(read)
        into = await run_in_threadpool(_into, study, form, packed.reading, packed.settings)
        await run_in_threadpool(interrupted.mark, database, file.id, choices)
    except SnapreadError as error:
        return Response(await run_in_threadpool(_refusal, database, file, error), media_type=_LINES)
    order = import_job.Order(file, packed, into, caller.user_id, caller.name, "again" in form)
    # A proxy that gathered the lines would show no progress.
    return Stream(_import(database, order), _LINES, {"X-Accel-Buffering": "no"})


def _into(
    study: Study | None, form: Fields, reading: Reading, settings: Settings | None
) -> Study | setup.NewStudy:
    if study:
        return study
    activities = importing.starting_activities(reading, settings)
    brought = {"activities": activities, "kind": reading.mapping.has.name}
    new = form.parse(setup.NewStudy, **study_fields.precision(form), **brought)
    setup.prepare(new)
    return new


def _import(database: Database, order: import_job.Order) -> Generator[bytes]:
    """If the browser leaves halfway, the generator is closed and nothing is imported."""
    try:
        with closing(import_job.run(database, order)) as parts:
            while True:
                yield _line(part=next(parts))
    except StopIteration as end:
        study, import_id = end.value
        with database.read() as connection:
            notices = order.file.notice, pilot.notice_of_import(connection, study, import_id)
        done = (
            ngettext(
                "Imported %(count)s observation.", "Imported %(count)s observations.", order.file.n
            ),
            *filter(None, notices),
        )
        yield _line(url=f"/studies/{study.id}", done=" ".join(done))
    except SnapreadError as error:
        yield _refusal(database, order.upload, error)


def _refusal(database: Database, file: uploads.Upload, error: SnapreadError) -> bytes:
    """An import that was refused needs no reminder, unlike one that the server could not do."""
    if not isinstance(error, Unavailable):
        with suppress(Unavailable):
            interrupted.mark(database, file.id, None)
    return _line(
        detail=error.message + " " + language._("Nothing was imported."), field=error.field
    )


def _line(**content: object) -> bytes:
    return f"{json.dumps(content)}\n".encode()

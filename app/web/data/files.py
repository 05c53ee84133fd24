"""Import and export: downloads, lists, a tablet's saved taps, and earlier imports."""

from functools import partial

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from app import words
from app.exchange import exports, import_history, importing, interrupted, removal
from app.files.limits import MAX_ACTIVITIES
from app.files.lists import Entry, read_list
from app.files.writing.csv_writer import Style
from app.http import downloads, workers
from app.http.services import PathId, Permit
from app.language import _, ngettext
from app.observations import batches, rescue
from app.studies.subjects import MAX_SUBJECTS
from app.web.forms import Form, SentFile
from app.web.guards import Managed, Readable
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}")

_TABLES: tuple[exports.Name, ...] = (
    *("observations", "summary", "pages", "schedule", "corrections", "all-observations", "visits"),
)


@router.get("/files")
def files(request: Request, permit: Readable) -> Response:
    with permit.read() as (connection, study):
        earlier = import_history.imports_of(connection, study)
        unfinished = interrupted.of_user(connection, permit.caller.user_id, study.id)
    return render(
        request,
        "data/downloads.html" if permit.view_only else "data/files.html",
        study=study,
        imports=earlier,
        interrupted=unfinished,
        name_of=batches.shown_name,
        tables=exports.offered(study, _TABLES, permit.view_only),
    )


@router.get("/{table}.csv")
def download_csv(permit: Readable, table: exports.Name, style: Style = "plain") -> Response:
    return downloads.csv_download(permit, table, style)


@router.get("/workbook.xlsx")
def download_workbook(permit: Readable) -> Response:
    return downloads.workbook_download(permit)


@router.post("/lists")
async def import_list(request: Request, permit: Managed, form: Form, file: SentFile) -> Response:
    kind = form.choice("list", ("activities", "subjects"))
    most = MAX_ACTIVITIES if kind == "activities" else MAX_SUBJECTS
    entries = await workers.read_file(partial(read_list, file.content, most))
    return await run_in_threadpool(_add_list, request, permit, kind, entries)


def _add_list(request: Request, permit: Permit, kind: str, entries: list[Entry]) -> Response:
    with permit.write() as (connection, study):
        if kind == "activities":
            added = importing.take_activities(connection, study, entries, permit.who)
        else:
            added = importing.take_subjects(connection, study, entries)
    done = ngettext(
        "Added %(added)s of the %(count)s name in the file.",
        "Added %(added)s of the %(count)s names in the file.",
        len(entries),
        added=words.number(added),
    )
    return redirect(request, f"/studies/{study.id}/settings", done=done)


@router.post("/saved-taps")
async def import_saved_taps(request: Request, permit: Managed, file: SentFile) -> Response:
    saved = await workers.read_file(partial(rescue.read_saved, file.content))
    return await run_in_threadpool(_add_taps, request, permit, saved)


def _add_taps(request: Request, permit: Permit, saved: rescue.Saved) -> Response:
    with permit.write() as (connection, study):
        outcome = rescue.take_saved(connection, study, saved, permit.who)
    return render(request, "data/rescued.html", outcome=outcome)


@router.post("/imports/{import_id}/undo")
def undo_import(request: Request, permit: Managed, import_id: PathId) -> Response:
    removal.undo_import(permit.database, permit.study_id, import_id, permit.who)
    return redirect(request, f"/studies/{permit.study_id}/files", done=_("The import was undone."))

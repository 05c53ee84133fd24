"""Import and export: downloads, lists, a tablet's saved taps, and earlier imports."""

from fastapi import APIRouter, Request, Response

from app import words
from app.exchange import exports, import_history, importing, removal
from app.files.lists import read_list
from app.files.writing.csv_writer import Style
from app.http import downloads
from app.http.services import PathId
from app.language import _, ngettext
from app.observations import batches, rescue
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
    return render(
        request,
        "data/downloads.html" if permit.view_only else "data/files.html",
        study=study,
        imports=earlier,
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
def import_list(request: Request, permit: Managed, form: Form, file: SentFile) -> Response:
    kind, entries = form.choice("list", ("activities", "subjects")), read_list(file.content)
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
def import_saved_taps(request: Request, permit: Managed, file: SentFile) -> Response:
    with permit.write() as (connection, study):
        outcome = rescue.take_file(connection, study, file.content, permit.who)
    return render(request, "data/rescued.html", outcome=outcome)


@router.post("/imports/{import_id}/undo")
def undo_import(request: Request, permit: Managed, import_id: PathId) -> Response:
    removal.undo_import(permit.database, permit.study_id, import_id, permit.who)
    return redirect(request, f"/studies/{permit.study_id}/files", done=_("The import was undone."))

"""Files that a browser saves."""

import re
import tempfile
from collections.abc import Callable, Generator
from contextlib import ExitStack
from typing import BinaryIO, cast
from urllib.parse import quote

from fastapi.responses import Response, StreamingResponse
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool
from starlette.types import Receive, Scope, Send

from app.access.credentials import Caller
from app.exchange import exports, workbook
from app.exchange.report import building
from app.files.writing.csv_writer import Style
from app.http.services import Permit
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PPTX = "application/vnd.openxmlformats-officedocument.presentationml.presentation"


class Stream(StreamingResponse):
    """Closes its generator however the response ends, since that may hold a transaction."""

    def __init__(self, chunks: Generator[bytes], media_type: str, headers: dict[str, str]) -> None:
        super().__init__(chunks, media_type=media_type, headers=headers)
        self._chunks = chunks

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            await run_in_threadpool(self._chunks.close)


def attachment(name: str) -> dict[str, str]:
    """The header that names a download. The name may hold users' text."""
    stem, dot, extension = name.rpartition(".") if "." in name else (name, "", "")
    stem = re.sub(r"[^\w.]+", "-", stem).strip("-.") or "study"
    name = f"{stem}{dot}{extension}"
    plain = re.sub(r"[^A-Za-z0-9.-]+", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"
    return {"Content-Disposition": disposition}


def csv_download(permit: Permit, name: exports.Name, style: Style) -> Stream:
    if name not in exports.FIGURES:
        permit.require_manager()
    refuse_while_blinding(study := permit.study())
    headers = attachment(f"{study.title[:60]}-{name}.csv")
    chunks = exports.csv_of(permit.database, permit.study_id, name, style)
    return Stream(chunks, "text/csv", headers)


def workbook_download(permit: Permit) -> Stream:
    with permit.read() as (connection, study):
        name = f"{study.title[:60]}.xlsx"
        return spooled(
            lambda file: workbook.write(connection, study, file, permit.view_only), name, XLSX
        )


async def slides_download(permit: Permit) -> Response:
    title, content = await permit.scan(_slides, permit.caller)
    return Response(content, media_type=PPTX, headers=attachment(f"{title[:60]}.pptx"))


def _slides(connection: Connection, study: Study, caller: Caller) -> tuple[str, bytes]:
    from app.exchange.slides import deck

    return study.title, deck.write(building.build(connection, study, caller))


def spooled(write: Callable[[BinaryIO], object], name: str, media_type: str) -> Stream:
    """Written whole before it is sent, so that a failure is an error and not a short file."""
    file = cast(BinaryIO, tempfile.TemporaryFile())  # noqa: SIM115  # `_chunks` closes it.
    with ExitStack() as on_failure:
        on_failure.enter_context(file)
        write(file)
        headers = attachment(name) | {"Content-Length": str(file.seek(0, 2))}
        on_failure.pop_all()
    return Stream(_chunks(file), media_type, headers)


def _chunks(file: BinaryIO) -> Generator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(256 * 1024):
            yield chunk

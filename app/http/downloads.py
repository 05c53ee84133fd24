"""Files that a browser saves."""

import re
import tempfile
from collections.abc import AsyncIterator, Callable, Generator, Iterator
from typing import BinaryIO, cast
from urllib.parse import quote

from fastapi.responses import StreamingResponse
from starlette.concurrency import iterate_in_threadpool

from app.files.csv_writer import Style
from app.http.services import Permit
from app.studies import exports, workbook

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def attachment(name: str) -> dict[str, str]:
    """The header that names a download. The name may hold users' text."""
    name = re.sub(r"[^\w.]+", "-", name).strip("-.")
    plain = re.sub(r"[^A-Za-z0-9.-]+", "_", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name)}"
    return {"Content-Disposition": disposition}


def csv_download(permit: Permit, name: exports.Name, style: Style) -> StreamingResponse:
    with permit.read() as (_, study):
        headers = attachment(f"{study.title[:60]}-{name}.csv")
    chunks = exports.csv_of(permit.database, study.id, name, style)
    return StreamingResponse(closing_stream(chunks), media_type="text/csv", headers=headers)


def workbook_download(permit: Permit) -> StreamingResponse:
    with permit.read() as (connection, study):
        name = f"{study.title[:60]}.xlsx"
        return spooled(lambda file: workbook.write(connection, study, file), name, XLSX)


def spooled(write: Callable[[BinaryIO], object], name: str, media_type: str) -> StreamingResponse:
    """Written whole before it is sent, so that a failure is an error and not a short file."""
    file = cast(BinaryIO, tempfile.TemporaryFile())  # noqa: SIM115  # `_chunks` closes it.
    write(file)
    headers = attachment(name) | {"Content-Length": str(file.seek(0, 2))}
    return StreamingResponse(closing_stream(_chunks(file)), media_type=media_type, headers=headers)


def _chunks(file: BinaryIO) -> Generator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(256 * 1024):
            yield chunk


async def closing_stream(chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
    """A download that is cancelled must give its connection back."""
    try:
        async for chunk in iterate_in_threadpool(chunks):
            yield chunk
    finally:
        if isinstance(chunks, Generator):
            chunks.close()

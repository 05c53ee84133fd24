"""Style sheets, scripts and icons."""

import mimetypes
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from fastapi import Response
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import FileResponse
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from app.resources import folder

# On Windows, Python takes these from the registry, where any program may have changed them.
# Browsers refuse a script, style sheet or drawing of the wrong type.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
}
# Only whole lines, so that nothing inside an expression or a one-line string can match.
_COMMENT = re.compile(rb"^ *(?:/\*\*(?:(?!\*/).)*\*/|//[^\n]*)(?=\r?\n)", re.MULTILINE | re.DOTALL)


@lru_cache(maxsize=128)
def _without_comments(path: Path, etag: str) -> bytes:
    """They are a quarter of the tablet's scripts. Lines keep their numbers, for error messages.

    `etag` invalidates the cache when the file changes.
    """
    return _COMMENT.sub(lambda one: b"\n" * one[0].count(b"\n"), path.read_bytes())


class _Revalidated(StaticFiles):
    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        if isinstance(response, FileResponse) and Path(response.path).match("js/observe/*.js"):
            kept = {key: response.headers[key] for key in ("ETag", "Last-Modified", "Content-Type")}
            response = Response(_without_comments(Path(response.path), kept["ETag"]), headers=kept)
        # Modules import each other by plain name, so old and new must never mix after an upgrade.
        response.headers["Cache-Control"] = "no-cache"
        response.headers["Service-Worker-Allowed"] = "/observe/"
        return response


def static_files() -> ASGIApp:
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    return GZipMiddleware(_Revalidated(directory=folder("static")))

"""Style sheets, scripts and icons."""

import mimetypes
from typing import Any

from fastapi import Response
from starlette.middleware.gzip import GZipMiddleware
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from app.resources import folder


class _Revalidated(StaticFiles):
    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        # Modules import each other by plain name, so old and new must never mix after an upgrade.
        response.headers["Cache-Control"] = "no-cache"
        response.headers["Service-Worker-Allowed"] = "/observe/"
        return response


def static_files() -> ASGIApp:
    # Some Windows machines say text/plain, and browsers then refuse the modules.
    mimetypes.add_type("text/javascript", ".js")
    return GZipMiddleware(_Revalidated(directory=folder("static")))

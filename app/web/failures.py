"""Errors as a page for a browser, and as `{detail, field}` for forms and programs."""

import logging
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app import language
from app.errors import AskFirst, SignInRequired, SnapreadError, TooManyAttempts, Unavailable
from app.fields import explain
from app.http import languages
from app.language import N_, _
from app.store import write_errors
from app.web.guards import NotJoined
from app.web.rendering import is_htmx, render

_HEADERS: dict[type[Exception], dict[str, str]] = {
    SignInRequired: {"WWW-Authenticate": "Bearer"},
    TooManyAttempts: {"Retry-After": "900"},
    Unavailable: {"Retry-After": "5"},
}
_PLAIN_WORDS = {
    404: N_("There is nothing at this address. Check the link."),
    405: N_("This address does not take that kind of request."),
}


def install(app: FastAPI) -> None:
    for kind in (SnapreadError, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _answer)
    app.add_exception_handler(OSError, _answer_full_disk)


async def _answer_full_disk(request: Request, error: Exception) -> Response:
    """Uploads and downloads pass through temporary files, which may lie on another disk."""
    if not (isinstance(error, OSError) and write_errors.means_no_room(error)):
        raise error
    logging.getLogger("snapread").error("A temporary file could not be written: %s", error)
    with language.speaking(languages.of_request(request)):
        message = _(
            "The server's disk is full, so it has no room for this file. Ask its administrator "
            "to free some space, also for temporary files, and try again."
        )
        return _response(request, Unavailable(message))


async def _answer(request: Request, error: Exception) -> Response:
    # An unforeseen error is answered outside the middleware.
    with language.speaking(languages.of_request(request)):
        return _response(request, error)


def _in_plain_words(error: HTTPException) -> str:
    if error.status_code in _PLAIN_WORDS:
        return _(_PLAIN_WORDS[error.status_code])
    # The framework's own reasons for refusing a form are in English only.
    if error.status_code == 400 and language.current() != language.ENGLISH:
        return _("The form is too large or incomplete. Reload the page and try again.")
    return error.detail


def _response(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = explain(error.errors())
    headers, field = _HEADERS.get(type(error), {}), None
    if isinstance(error, SnapreadError):
        status, message, field = error.status, error.message, error.field
    elif isinstance(error, HTTPException):
        status, headers = error.status_code, dict(error.headers or {})
        message = _in_plain_words(error)
    elif isinstance(error, ClientDisconnect):
        status, message = 400, _("The request was cut off. Send it again.")
    else:
        status, message = 500, _("Snapread has met a fault of its own. The server's log says more.")
    message = message.encode(errors="replace").decode()

    path = request.scope["path"]
    browsing = "text/html" in request.headers.get("accept", "") and not is_htmx(request)
    if path.startswith("/api/") or not browsing:
        asked = {"choices": list(error.choices.items())} if isinstance(error, AskFirst) else {}
        return JSONResponse({"detail": message, "field": field, **asked}, status, headers)
    if isinstance(error, NotJoined):
        study_id = request.path_params["study_id"] if path.startswith("/observe/") else None
        return render(
            request, "observe/not_joined.html", status, message=message, study_id=study_id
        )
    if isinstance(error, SignInRequired):
        query = request.scope["query_string"].decode("latin-1")
        back = f"{path}?{query}".rstrip("?") if request.method == "GET" else "/"
        return RedirectResponse(f"/sign-in?next={quote(back, safe='')}", 303)
    return render(request, "error.html", status, message=message)

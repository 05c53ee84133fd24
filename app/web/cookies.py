"""Cookies, and the CSRF token that follows from the one that authorises a request."""

import hmac
from urllib.parse import urlsplit

from fastapi import Request, Response

from app.access.credentials import Kind, digest
from app.errors import Forbidden
from app.http.services import services_of
from app.language import _
from app.web.form_limits import parsed_form

SESSION = "snapread_session"
VISITOR = "snapread_visitor"
# The longest that browsers keep a cookie. The server decides when a secret ends.
MAX_AGE = 400 * 24 * 3600


def for_study(kind: Kind, study_id: int) -> str:
    return f"snapread_{kind}_{study_id}"


def get(request: Request, name: str) -> str:
    """Empty if the browser sent none."""
    return next(filter(None, map(request.cookies.get, _names(request, name))), "")


def put(request: Request, response: Response, name: str, secret: str) -> Response:
    for one in _names(request, name):
        response.set_cookie(one, secret, MAX_AGE, secure=is_https(request), httponly=True)
    return response


def remove(request: Request, response: Response, name: str) -> Response:
    for one in _names(request, name):
        response.delete_cookie(one)
    return response


def csrf_token(secret: str) -> str:
    return digest(f"csrf/{secret}")


async def require_csrf_token(request: Request, secret: str) -> None:
    """Also keeps the token for the forms of the page that is about to be drawn."""
    request.state.csrf = expected = csrf_token(secret)
    if request.method == "GET":
        return
    sent = request.headers.get("x-csrf-token")
    if sent is None:
        sent = str((await parsed_form(request)).get("csrf", ""))
    if not hmac.compare_digest(sent.encode(errors="replace"), expected.encode()):
        raise Forbidden(
            _("This page has expired, or cookies are blocked. Reload it and try again.")
        )


def _names(request: Request, name: str) -> list[str]:
    """A browser that holds a Secure cookie ignores one of the same name that comes over HTTP.

    So HTTP has a name of its own too. Programs, and browsers of earlier releases, know the first.
    """
    return [name] if is_https(request) else [name, f"{name}_http"]


def is_https(request: Request) -> bool:
    public = urlsplit(services_of(request).settings.public_url)
    behind_proxy = public.scheme == "https" and public.netloc == request.headers.get("host")
    return request.scope["scheme"] == "https" or behind_proxy

"""Templates, and the responses that pages and forms give."""

from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app import clock, words
from app.resources import folder
from app.web import cookies, typed


def _moment(when: datetime | date | None, zone: ZoneInfo, seconds: bool = False) -> str:
    if not isinstance(when, datetime):
        return words.day(when) if when else "No date"
    return f"{words.day(when.astimezone(zone))}, {_clock_time(when, zone, seconds)}"


def _clock_time(when: datetime | None, zone: ZoneInfo, seconds: bool = False) -> str:
    return when.astimezone(zone).strftime("%H:%M:%S" if seconds else "%H:%M") if when else ""


def _ago(when: datetime | None) -> str:
    if when is None:
        return "never"
    seconds = int((clock.now() - when).total_seconds())
    for size, unit in ((86400, "day"), (3600, "hour"), (60, "minute")):
        if seconds >= size:
            return f"{words.counted(seconds // size, unit)} ago"
    return "just now"


templates = Environment(
    loader=FileSystemLoader(folder("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.filters.update(
    percent=words.percent,
    lower_limit=words.lower_limit,
    upper_limit=words.upper_limit,
    exact_percent=words.exact_percent,
    points=words.points,
    number=words.number,
    counted=words.counted,
    day=words.day,
    as_typed=typed.as_typed,
    moment=_moment,
    clock_time=_clock_time,
    ago=_ago,
)
templates.globals.update(limits=words.limits)


def is_htmx(request: Request) -> bool:
    return "hx-request" in request.headers


def render(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    state = request.scope.get("state", {})
    html = templates.get_template(template).render(
        path=request.scope["path"],
        csrf=state.get("csrf", ""),
        manager=state.get("manager"),
        **context,
    )
    response = HTMLResponse(html, status)
    if secret := state.get("new_visitor"):
        cookies.put(request, response, cookies.VISITOR, secret)
    return response


def redirect(request: Request, url: str, *, done: str = "") -> Response:
    """`done` is a short confirmation for the next page to show."""
    if is_htmx(request):
        return Response(headers={"HX-Redirect": url, "X-Done": done})
    return RedirectResponse(url, 303)

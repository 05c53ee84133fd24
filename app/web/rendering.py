"""Templates, and the responses that pages and forms give."""

from collections.abc import Awaitable, Iterable
from datetime import datetime
from typing import Any, NamedTuple
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from app import bidi, language, words
from app.access import certificate_authority, credentials
from app.errors import Conflict, Invalid, SnapreadError, TooLarge
from app.http.services import services_of
from app.observations import reasons
from app.resources import folder
from app.results import view_words
from app.results.anonymity import small_cells
from app.results.anonymity.visible import visible
from app.results.sentences import checks, findings, freed, headline, hours, rich
from app.scheduling.working_time import shift_label
from app.scheduling.written_days import in_ranges
from app.studies import classes
from app.web import cookies, matrix, typed
from app.web.bars import axis_for, by_group

REFUSALS = (Invalid, Conflict, TooLarge)
# A header is ASCII, so all else in it is percent-encoded.
_PLAIN = " !\"#$&'()*+,/:;<=>?@[]"


def _pairs(items: Iterable[Any], value: str = "", label: str = "") -> list[tuple[Any, Any]]:
    """The choices of a select: two attributes of each item, or else the item as both."""
    return [(getattr(one, value, one), getattr(one, label, one)) for one in items]


class _Page(Template):
    def render(self, *args: Any, **context: Any) -> str:
        return bidi.contained_in_html(super().render(*args, **context))


templates = Environment(
    loader=FileSystemLoader(folder("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    extensions=["jinja2.ext.i18n"],
)
templates.template_class = _Page
templates.policies["ext.i18n.trimmed"] = True
templates.install_gettext_callables(  # type: ignore[attr-defined]
    gettext=lambda sentence: language.translations().gettext(sentence),
    ngettext=lambda *forms: language.translations().ngettext(*forms),
    pgettext=lambda *keys: language.translations().pgettext(*keys),
    newstyle=True,
)
templates.globals.update(ngettext=rich.ngettext, language=language, view_only=False)
templates.globals.update(hours_sentences=hours, freed_sentences=freed, check_sentences=checks)
templates.filters.update(
    percent=words.percent,
    lower_limit=words.lower_limit,
    upper_limit=words.upper_limit,
    exact_percent=words.exact_percent,
    points=words.points,
    number=words.number,
    counted=words.counted,
    plain=words.plain,
    significant=words.significant,
    change=words.change,
    p_value=words.p_value,
    span=shift_label,
    pairs=_pairs,
    day=words.day,
    as_typed=typed.as_typed,
    as_number=typed.as_number,
    moment=words.moment,
    clock_time=words.clock_time,
    ago=words.ago,
    money=words.money,
    listed=words.listed,
    weekday=words.weekday,
    in_ranges=in_ranges,
    short_day=words.short_day,
    long_day=words.long_day,
    reason=reasons.shown,
    who=credentials.name_shown,
    progress=headline.progress,
)
templates.globals.update(
    small_cells=small_cells,
    visible=visible,
    view_words=view_words,
    finding_sentence=findings.sentence,
    classes=classes,
    matrix_body=matrix.body,
)
templates.globals.update(
    limits=words.limits, span_of=words.span_of, axis_for=axis_for, by_group=by_group
)


def is_htmx(request: Request) -> bool:
    return "hx-request" in request.headers


def _authority_replaced(request: Request) -> datetime | None:
    settings = services_of(request).settings
    if not settings.local_authority:
        return None
    return certificate_authority.recently_replaced(settings.certificates_dir)


def _back_here(request: Request) -> str:
    """A page that a form gave has no address of its own."""
    query = request.scope["query_string"].decode("latin-1")
    return f"{request.scope['path']}?{query}".rstrip("?") if request.method == "GET" else "/"


class Frame(NamedTuple):
    """What every page needs to know of its request. A worker can render with it."""

    context: dict[str, Any]
    for_htmx: bool

    @classmethod
    def of(cls, request: Request) -> "Frame":
        state = request.scope.get("state", {})
        context = {
            "path": request.scope["path"],
            "csrf": state.get("csrf", ""),
            "manager": state.get("manager"),
            "view_only": state.get("view_only", False),
            "authority_replaced": _authority_replaced(request),
            "mail_stopped": bool((mail := services_of(request).mail) and mail.outage),
            "back_here": _back_here(request),
            "query": request.scope["query_string"].decode("latin-1"),
        }
        return cls(context, is_htmx(request))

    def page(self, template: str, status: int = 200, **context: Any) -> Response:
        return HTMLResponse(
            templates.get_template(template).render(**self.context, **context), status
        )

    def refusal(self, template: str, error: SnapreadError, **context: Any) -> Response:
        """The page, with one of `REFUSALS` in the place of its answer."""
        # A study that has no data yet is nobody's mistake.
        mistake = not isinstance(error, Conflict)
        status = error.status if mistake and not self.for_htmx else 200
        context |= {"answer": None, "error": error.message, "mistake": mistake}
        return self.page(template, status, **context)


def render(request: Request, template: str, status: int = 200, **context: Any) -> Response:
    return _with_visitor(request, Frame.of(request).page(template, status, **context))


def _with_visitor(request: Request, response: Response) -> Response:
    if secret := request.scope.get("state", {}).get("new_visitor"):
        cookies.put(request, response, cookies.VISITOR, secret)
    return response


def redirect(request: Request, url: str, *, done: str = "") -> Response:
    """`done` is a short confirmation for the next page to show."""
    if is_htmx(request):
        return Response(headers={"HX-Redirect": url, "X-Done": quote(done, safe=_PLAIN)})
    return RedirectResponse(url, 303)


async def render_answer(
    request: Request, template: str, work: Awaitable[Any], **context: Any
) -> Response:
    """For forms that recompute as they change. An error takes the place of the old answer."""
    try:
        return render(request, template, answer=await work, error=None, **context)
    except REFUSALS as error:
        return _with_visitor(request, Frame.of(request).refusal(template, error, **context))

"""Composing the report: its words, its logo, its sections, and "Add to the report"."""

from collections.abc import Callable

from fastapi import APIRouter, Request, Response
from sqlalchemy import Connection
from starlette.concurrency import run_in_threadpool

from app.access.credentials import Caller
from app.errors import Invalid, NotFound
from app.exchange.report import building, kinds
from app.exchange.report.sections import runs, views
from app.exchange.report.source import Options, Source
from app.fields import parse
from app.language import _
from app.results import categories
from app.results.series import topics, trend
from app.studies.model import Study
from app.studies.report import composition, logo
from app.studies.report.composition import Composition, Entry
from app.web.forms import Fields, Form, Query, SentFile
from app.web.guards import Managed
from app.web.rendering import is_htmx, redirect, render
from app.web.results.comparison import goal_of
from app.web.results.view import view_of
from app.web.results.worth import what_if
from app.web.settings.stale_forms import Shown, caught_up

router = APIRouter(prefix="/studies/{study_id}/report")

_MOST_ADDED = 30
# Page one has no room for more.
_LONGEST_CONCLUSIONS, _MOST_LINES = 600, 5


def _words(study: Study) -> Shown:
    return composition.of(study).model_dump(exclude={"entries"})


@router.get("/compose")
def show(request: Request, permit: Managed) -> Response:
    with permit.read() as (connection, study):
        has_logo = logo.of(connection, study) is not None
    listed = [(one, building.label(study, one)) for one in building.entries(study)]
    return render(
        request,
        "report/compose.html",
        study=study,
        composed=_words(study),
        sections=[one for one in listed if not kinds.ALL[one[0].kind].in_appendix],
        appendix=[one for one in listed if kinds.ALL[one[0].kind].in_appendix],
        has_logo=has_logo,
        logo=logo,
        longest=_LONGEST_CONCLUSIONS,
    )


def _conclusions(form: Fields) -> str:
    lines = [line.strip() for line in form.lines("conclusions")]
    if len(lines) > _MOST_LINES or sum(map(len, lines)) > _LONGEST_CONCLUSIONS:
        problem = _(
            "Page one has room for %(letters)s characters of conclusions, in up to %(lines)s "
            "paragraphs. Shorten them.",
            letters=_LONGEST_CONCLUSIONS,
            lines=_MOST_LINES,
        )
        raise Invalid(problem, "conclusions")
    return "\n".join(lines)


@router.post("/compose")
def keep(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        form = caught_up(form, _words(study))
        typed = {"client": form.raw("client"), "author": form.raw("author")}
        cover = parse(Composition, typed | {"conclusions": _conclusions(form)})
        present, ticked = {one.key: one for one in building.entries(study)}, form.all("ticked")
        listed = [
            one.model_copy(update={"ticked": key in ticked})
            for key in form.all("section")
            if (one := present.pop(key, None))
        ]
        # What is left was added after the form was opened.
        entries = [*listed, *present.values()]
        composition.keep(
            connection, study, **cover.model_dump(exclude={"entries"}), entries=entries
        )
    return redirect(request, f"/studies/{study.id}/report", done=_("Saved."))


@router.post("/logo")
def keep_logo(request: Request, permit: Managed, file: SentFile) -> Response:
    decoded = logo.decoded(file.content)
    with permit.write() as (connection, study):
        logo.keep(connection, study, decoded)
    return redirect(request, f"/studies/{study.id}/report/compose", done=_("Saved."))


@router.post("/logo/remove")
def remove_logo(request: Request, permit: Managed) -> Response:
    with permit.write() as (connection, study):
        logo.keep(connection, study, None)
    return redirect(request, f"/studies/{study.id}/report/compose", done=_("Saved."))


@router.post("/remove")
def remove(request: Request, permit: Managed, query: Query) -> Response:
    with permit.write() as (connection, study):
        kept = [one for one in building.entries(study) if one.key != query.text("section")]
        composition.keep(connection, study, entries=kept)
    if is_htmx(request):
        return Response()
    return redirect(request, f"/studies/{study.id}/report/compose")


def _view(source: Source, query: Fields) -> Options:
    return views.options_of(source.study, view_of(query))


def _what_if(source: Source, query: Fields) -> Options:
    if not (freed := what_if(source.sample, query).freed):
        raise Invalid(_("Type by how many percent an activity could be cut. 50 halves it."))
    return {"cuts": sorted([one.id, cut] for one, cut in freed.cuts)}


def _allowance(source: Source, query: Fields) -> Options:
    return {name: sorted(set(query.ids(name))) for name in ("work", "allowed")}


def _comparison(source: Source, query: Fields) -> Options:
    goal = goal_of(query)
    options = {"before": query.id("before"), "after": query.id("after"), "what": goal.what}
    name = categories.find(source.study, goal.what).name
    return options | {"name": name, "direction": goal.direction, "change": goal.change}


def _series(source: Source, query: Fields) -> Options:
    found = trend.around(source.connection, source.study, source.reach, query.text("what"))
    key = found.topic.key_in(source.study)
    # The productive share is the section that every study of a series is offered.
    return {} if key == topics.PRODUCTIVE else {"what": key}


# From the address of each screen that has the button.
_OPTIONS: dict[str, Callable[[Source, Fields], Options]] = {
    "view": _view,
    "what_if": _what_if,
    "allowance": _allowance,
    "comparison": _comparison,
    "series": _series,
    "runs": lambda source, query: runs.options_of(source, query.text("run"), query.text("beside")),
}


def _entry(connection: Connection, study: Study, caller: Caller, kind: str, query: Fields) -> Entry:
    """It is built once, so that what cannot be shown is refused now."""
    if kind not in _OPTIONS or not kinds.fits(kind, study):
        raise NotFound(_("This cannot be added to the report."))
    source = Source(connection, study, caller)
    entry = Entry(kind=kind, options=_OPTIONS[kind](source, query))
    list(kinds.ALL[kind].build(source, entry.options))
    return entry


@router.post("/add/{kind}")
async def add(request: Request, permit: Managed, kind: str, query: Query) -> Response:
    entry = await permit.scan(_entry, permit.caller, kind, query)

    def store() -> None:
        with permit.write() as (connection, study):
            entries = {one.key: one for one in (*building.entries(study), entry)}.values()
            if sum(bool(one.options) for one in entries) > _MOST_ADDED:
                problem = _(
                    "A report holds %(most)s added views. Remove one under “Compose the report”.",
                    most=_MOST_ADDED,
                )
                raise Invalid(problem)
            composition.keep(connection, study, entries=list(entries))

    await run_in_threadpool(store)
    if is_htmx(request):
        return render(request, "report/added.html", study_id=permit.study_id)
    return redirect(request, f"/studies/{permit.study_id}/report")

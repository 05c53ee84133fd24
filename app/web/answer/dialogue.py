"""The screens of one moment: the activity, each question, and the thank-you.

The secret in the address is the only authority, so these forms need no CSRF token.
"""

import re
from typing import Any

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from sqlalchemy import Connection

from app import clock
from app.access.credentials import new_secret
from app.errors import Invalid, SnapreadError
from app.http.services import services_of
from app.observations.amending.answers import worded
from app.observations.self_report import answering, moments, replies
from app.observations.self_report.answering import Reply
from app.observations.self_report.moments import Moment
from app.results.anonymity.visible import visible
from app.studies.model import Study
from app.studies.self_report import contact
from app.web import cookies
from app.web.answer.link_lookup import Closed, NotCounted, Opener
from app.web.forms import Fields
from app.web.rendering import render

RECEIPT_COOKIE = "snapread_receipt"
_RECEIPT = re.compile(r"[\w.-]{32,400}", re.ASCII)


def show(request: Request, opener: Opener, query: Fields, home: str = "") -> Response:
    """`home` is the private page that the moment was opened from."""
    receipt = _receipt(request.cookies.get(RECEIPT_COOKIE, ""))
    try:
        with services_of(request).database.read() as connection:
            study, moment = opener(connection, False)
            reply = answering.given(connection, study, moment, receipt)
            run_by = contact.of(connection, study)
    except SnapreadError as error:
        return refusal(request, error, home)
    context: dict[str, Any] = {"study": study, "moment": moment, "reply": reply, "home": home}
    context |= {"receipt": receipt, "run_by": run_by}
    if moment.outcome is None or (reply and query.text("ask") == "activity"):
        return render(request, "answer/activity.html", **context)
    asked = replies.questions(study, reply) if reply else []
    for question in asked:
        if reply and str(question.id) == query.text("ask"):
            following = replies.next_question(study, reply, question.id)
            return render(
                request, "answer/question.html", question=question, following=following, **context
            )
    return render(
        request,
        "answer/thanks.html",
        questions=asked,
        worded=worded(study, reply.answers) if reply else {},
        closes_at=moments.closes_at(study, moment),
        **context,
    )


def take(request: Request, opener: Opener, form: Fields, home: str = "") -> Response:
    receipt = _receipt(request.cookies.get(RECEIPT_COOKIE) or form.text("receipt"))
    here = request.scope["path"]
    try:
        with services_of(request).database.write() as connection:
            study, moment = opener(connection, True)
            before = answering.given(connection, study, moment, receipt)
            if moment.outcome and before is None:
                # Answered anonymously, from another browser.
                return RedirectResponse(here, 303)
            reply, asked = _reply(connection, study, moment, before, form, bool(home))
            receipt = answering.answer(connection, study, moment, reply, receipt)
    except SnapreadError as error:
        again = isinstance(error, Invalid) or error.status >= 500
        return refusal(request, error, home, here if again else "")
    following = replies.next_question(study, reply, asked)
    response = RedirectResponse(f"{here}?ask={following.id}" if following else here, 303)
    if receipt and not visible(study).subjects:
        # Not in the address, where a proxy's log would hold it beside the link.
        left = moments.closes_at(study, moment) - clock.now()
        response.set_cookie(
            RECEIPT_COOKIE,
            receipt,
            int(left.total_seconds()) + 1,
            path=here,
            secure=cookies.is_https(request),
            httponly=True,
        )
    return response


def refusal(request: Request, error: SnapreadError, home: str = "", again: str = "") -> Response:
    return render(
        request,
        "answer/closed.html",
        error.status,
        message=error.message,
        home=home,
        again=again,
        too_late=isinstance(error, NotCounted),
        can_stop=isinstance(error, Closed),
    )


def _reply(
    connection: Connection,
    study: Study,
    moment: Moment,
    before: Reply | None,
    form: Fields,
    own_page: bool,
) -> tuple[Reply, int]:
    """The whole reply after this tap, and the question that it answered, or 0."""
    if "absent" in form:
        return Reply(None), 0
    if "question" in form:
        chosen = [] if "none" in form else form.ids("choice")
        return replies.with_choices(study, before, form.id("question"), chosen), form.id("question")
    # A mail can be passed on, and its link must tell nothing of another moment.
    kept = answering.remembered(connection, study, moment) if own_page else {}
    return replies.with_activity(study, before, form.id("activity"), kept), 0


def _receipt(sent: str) -> str:
    return sent if _RECEIPT.fullmatch(sent) else new_secret()

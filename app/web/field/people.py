"""The people of a self-report study: how they are answering, and their private links."""

import math
from typing import NamedTuple

import segno
from fastapi import APIRouter, Request, Response
from markupsafe import Markup
from sqlalchemy import Connection

from app import clock
from app.errors import Conflict, Invalid
from app.files.names import fold
from app.files.writing.csv_writer import write_csv
from app.http.downloads import attachment
from app.language import _
from app.mail import status
from app.observations.self_report import links, people
from app.studies.model import Study, Subject
from app.web import addresses
from app.web.field import mail
from app.web.forms import Fields, Form, Query
from app.web.guards import Managed
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/people")

PER_PAGE = 100


class Card(NamedTuple):
    person: Subject
    url: str

    @property
    def code(self) -> Markup:
        # Trying all eight masks would take most of the time of a thousand cards.
        code = segno.make(self.url, error="m", mask=2)
        return Markup(code.svg_inline(omitsize=True, title=_("QR code")))


@router.get("")
def roster(request: Request, permit: Managed, query: Query) -> Response:
    with permit.read() as (connection, study):
        if not study.has.moments:
            return redirect(request, f"/studies/{study.id}/observers")
        everyone = people.standings(connection, study)
        mail_setup = mail.setup(request, connection)
        going = mail_setup and status.of_study(connection, study)
    sought, owing = query.text("find"), bool(query.text("owing"))
    found = [
        one
        for one in everyone
        if fold(sought) in fold(f"{one.person.name} {one.person.email or ''}")
        and (one.owed or not owing)
    ]
    pages = max(1, math.ceil(len(found) / PER_PAGE))
    page = min(pages, query.with_defaults({"page": "1"}).id("page"))
    return render(
        request,
        "field/people.html",
        study=study,
        shown=found[(page - 1) * PER_PAGE : page * PER_PAGE],
        page=page,
        pages=pages,
        sought=sought,
        owing=owing,
        linked=sum(1 for one in everyone if one.link_made_at),
        unlinked=sum(1 for one in everyone if not one.link_made_at and not one.person.retired),
        mail=mail_setup,
        going=going,
        origins=addresses.origins(request),
        drawn_at=clock.now().isoformat(),
    )


@router.post("/links")
def make_links(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        chosen = _chosen(connection, study, form)
        secrets = links.issue_for_people(connection, study, [one.id for one in chosen])
    origin = addresses.origins(request).best
    cards = [Card(one, f"{origin}/me/{secrets[one.id]}") for one in chosen]
    if form.text("as") != "csv":
        return render(request, "field/cards.html", study=study, cards=cards)
    rows = [(card.person.name, card.person.email, card.url) for card in cards]
    return Response(
        b"".join(write_csv(["name", "email", "link"], rows, "excel")),
        media_type="text/csv",
        headers=attachment(f"{study.title[:60]}-links.csv"),
    )


def _chosen(connection: Connection, study: Study, form: Fields) -> list[Subject]:
    if not study.has.moments:
        raise Conflict(_("Only a self-report study has private pages."))
    made, whose = links.made_at(connection, study), form.text("whose")
    # A page that is sent again must not end the links that it has just handed out.
    drawn_at = form.text("drawn_at")
    chosen = [
        one
        for one in study.active_subjects
        if whose in ("all", str(one.id)) or (whose == "missing" and one.id not in made)
    ]
    newer = (made[one.id].isoformat() > drawn_at for one in chosen if one.id in made)
    if drawn_at and any(newer):
        raise Conflict(
            _("These links were made a moment ago, and still work. To replace them, reload People.")
        )
    if not chosen:
        raise Invalid(_("Nobody here needs a link. Reload People, and choose again."))
    return chosen

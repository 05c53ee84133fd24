"""Invite observers and wall screens, and see how the devices are doing."""

import segno
from fastapi import APIRouter, Request, Response
from markupsafe import Markup

from app.access import credentials, links, removals
from app.access.credentials import Kind
from app.http.services import PathId, Permit, services_of
from app.language import _
from app.observations import rounds
from app.results.sentences import crews
from app.studies import devices
from app.studies.self_report.changing import require_observers
from app.web import addresses
from app.web.forms import Form
from app.web.guards import WITH_OBSERVERS, Managed
from app.web.observe import joining
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/observers")

_PATHS = {Kind.JOIN: "join", Kind.VIEWER: "watch"}


def _page(request: Request, permit: Permit, **new: object) -> Response:
    with permit.read() as (connection, study):
        joined = devices.joined(connection, study)
        return render(
            request,
            "field/observers.html",
            study=study,
            devices=joined,
            unlisted=crews.about_observers(study, joined),
            shifts=devices.shift_labels(study),
            response=rounds.response(rounds.past(connection, study)),
            links={kind.value: links.links_of(connection, study.id, kind) for kind in _PATHS},
            outdated_links=removals.outdated_links(connection, study.id),
            returned=removals.returned(connection, study.id),
            origins=addresses.origins(request),
            local_authority=services_of(request).settings.local_authority,
            new=new,
        )


@router.get("")
def observers(request: Request, permit: Managed) -> Response:
    return _page(request, permit)


@router.get("/status")
def status(request: Request, permit: Managed) -> Response:
    with permit.read() as (connection, study):
        found = devices.joined(connection, study)
    return render(request, "field/devices.html", study=study, devices=found)


@router.post("/links")
def create_link(request: Request, permit: Managed, form: Form) -> Response:
    kind = form.choice("kind", _PATHS)
    if address := form.text("address"):
        addresses.choose(request, address)
    with permit.write() as (connection, study):
        if kind != Kind.VIEWER:
            require_observers(study)
        if "replace" in form:
            removals.revoke_outdated_links(connection, study.id)
        secret = credentials.issue(
            connection, kind, permit.who, study_id=study.id, made_by=permit.caller.user_id
        )
    url = f"{addresses.origins(request).best}/{_PATHS[kind]}/{secret}"
    code = segno.make(url, error="m").svg_inline(omitsize=True, light="#fff", title=_("QR code"))
    return _page(request, permit, kind=kind.value, url=url, code=Markup(code))


@router.post("/here", dependencies=[WITH_OBSERVERS])
def observe_here(request: Request, permit: Managed) -> Response:
    return joining.admit(
        request, permit.database, permit.study_id, permit.who, permit.caller.user_id
    )


@router.post("/{credential_id}/revoke")
def revoke(request: Request, permit: Managed, credential_id: PathId) -> Response:
    with permit.write() as (connection, study):
        links.revoke_for_study(connection, study.id, credential_id)
    return redirect(request, f"/studies/{study.id}/observers", done=_("Revoked."))


@router.post("/{credential_id}/readmit")
def readmit(request: Request, permit: Managed, credential_id: PathId) -> Response:
    with permit.write() as (connection, study):
        removals.readmit(connection, study.id, devices.find(connection, study, credential_id).id)
    done = _("Their taps count from now on.")
    return redirect(request, f"/studies/{study.id}/observers", done=done)


@router.post("/{credential_id}/part")
def assign(request: Request, permit: Managed, credential_id: PathId, form: Form) -> Response:
    with permit.write() as (connection, study):
        devices.assign(connection, study, credential_id, form.ids("subjects"), form.all("shifts"))
    return redirect(request, f"/studies/{study.id}/observers", done=_("Saved."))

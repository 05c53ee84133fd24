"""The local authority's certificate, and how to install it on a tablet."""

from pathlib import Path

from fastapi import APIRouter, Request, Response

from app.access import certificate_authority
from app.errors import NotFound
from app.http.services import services_of
from app.language import _
from app.web.guards import ANYONE
from app.web.rendering import render

router = APIRouter(prefix="/certificate", dependencies=[ANYONE])


def _folder(request: Request) -> Path:
    settings = services_of(request).settings
    if not settings.local_authority:
        raise NotFound(_("This server has no certificate to install. `--https` makes one."))
    return settings.certificates_dir


@router.get("")
def guide(request: Request) -> Response:
    folder = _folder(request)
    name, fingerprint = (
        certificate_authority.authority_name(folder),
        certificate_authority.authority_fingerprint(folder),
    )
    return render(request, "observe/certificate.html", name=name, fingerprint=fingerprint)


@router.get("/snapread.crt")
def download(request: Request) -> Response:
    content = certificate_authority.authority_der(_folder(request))
    return Response(content, media_type="application/x-x509-ca-cert")

"""The Observe screen, and the one route through which a tablet's outbox talks to the server."""

from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.concurrency import run_in_threadpool

from app import clock, language
from app.fields import MAX_ID
from app.http.services import Permit, services_of
from app.http.tap_fast_path import Shortcut
from app.observations import colleagues, reasons
from app.observations import tablet_entries as entries
from app.observations.deliveries import Delivery
from app.observations.recording import MAX_AT_ONCE, Origin
from app.results.progress import size_for_tablets
from app.studies import devices
from app.studies.model import Source
from app.web import cookies
from app.web.guards import Observed, observer
from app.web.observe import extras, sentences
from app.web.rendering import render
from app.web.runs import tablet

router = APIRouter(prefix="/observe/{study_id}")

Count = Annotated[int, Field(ge=0, le=MAX_ID)]


class Parcel(BaseModel):
    """Tablets of earlier releases send this too, so a field may be added but never changed.

    `waiting` is what the outbox holds beyond these entries. `counts` says that the script knows
    count studies. `missed` are the rounds that the tablet has let pass.
    """

    nonce: str = Field(pattern="^[0-9a-z-]{1,64}$")
    version: str = ""
    waiting: Count = 0
    refused: Count = 0
    entries: list[dict[str, Any]] = Field([], max_length=MAX_AT_ONCE)
    counts: bool = False
    missed: list[str] = Field([], max_length=MAX_AT_ONCE)


@router.post("/entries")
async def deliver(request: Request, permit: Observed, parcel: Parcel) -> Response:
    """The nonce comes back, so that no other server's 200 can pass for an acknowledgement."""
    device_id = permit.caller.credential_id
    delivery = Delivery(
        permit.study_id,
        Origin(Source.TAP, permit.who, device_id, absence=permit.caller.absence),
        [entries.read_entry(one) for one in parcel.entries],
        devices.Contact(device_id, parcel.waiting, parcel.refused),
    )
    receipt = await services_of(request).intake.submit(delivery)
    reply: dict[str, Any] = {
        "nonce": parcel.nonce,
        "results": [one.model_dump(exclude_none=True) for one in receipt.outcomes],
        "n": receipt.study.totals.n,
        "requiredN": size_for_tablets(receipt.study),
        "observer": permit.who,
        "removed": delivery.origin.was_removed(clock.now()),
    }
    if parcel.version != devices.briefing_version(receipt.study, device_id):
        reply["briefing"] = await run_in_threadpool(_briefing, permit, parcel.counts)
    if parcel.missed:
        reply["doneByOthers"] = await run_in_threadpool(_done_by_others, permit, parcel.missed)
    return JSONResponse(reply | {"now": clock.to_micros(clock.now()) // 1000})


SHORTCUT = Shortcut(f"{router.prefix}/entries", observer, Parcel, deliver)


def _done_by_others(permit: Permit, round_ids: list[str]) -> list[str]:
    with permit.read() as (connection, study):
        device_id = permit.caller.credential_id
        return colleagues.observed_instead(connection, study, device_id, round_ids)


def _briefing(permit: Permit, counts: bool) -> dict[str, Any]:
    with permit.read() as (connection, study):
        briefing = devices.briefing(connection, study, permit.caller.credential_id)
    if study.has.areas and not counts:
        return briefing | extras.for_old_script()
    return briefing | extras.briefing(study)


@router.get("")
def observe(request: Request, permit: Observed) -> Response:
    study, signed_in = permit.study(), bool(cookies.get(request, cookies.SESSION))
    if study.has.runs:
        said = sentences.as_json(tablet.sentences())
        return render(
            request,
            "runs/observe.html",
            study=study,
            signed_in=signed_in,
            sentences=said,
            tablet=tablet,
        )
    return render(
        request,
        "observe/observe.html",
        study=study,
        signed_in=signed_in,
        extras=sentences.of_extras(study),
        largest_crowd=extras.LARGEST_CROWD,
        sentences=sentences.as_json(),
        reasons_for_skips=reasons.FOR_SKIPS,
        reasons_for_misses=reasons.FOR_MISSES,
    )


@router.get("/manifest.json")
def manifest(permit: Observed) -> Response:
    sizes = (192, 512)
    return JSONResponse(
        {
            "name": f"Snapread: {permit.study().title}",
            "short_name": "Snapread",
            "lang": language.current().replace("_", "-"),
            "start_url": f"/observe/{permit.study_id}",
            "scope": "/",
            "display": "standalone",
            "background_color": "#f4f6f8",
            "theme_color": "#0b5cad",
            "icons": [
                {"src": f"/static/icons/{size}.png", "sizes": f"{size}x{size}", "type": "image/png"}
                for size in sizes
            ],
        },
        media_type="application/manifest+json",
    )

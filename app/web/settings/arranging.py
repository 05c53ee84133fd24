"""Merge and reorder activities and subjects."""

from typing import get_args

from fastapi import APIRouter, Request, Response

from app.errors import Invalid
from app.language import _
from app.observations.merging import Which
from app.results.changes import impact, merge_preview
from app.studies import ordering
from app.web.forms import Fields, Form
from app.web.guards import Managed
from app.web.rendering import redirect, render

router = APIRouter(prefix="/studies/{study_id}/settings")


@router.get("/arrange")
def show(request: Request, permit: Managed) -> Response:
    return render(request, "settings/arrange.html", study=permit.study())


@router.post("/merge")
def merge(request: Request, permit: Managed, form: Form) -> Response:
    which, key, into = _which(form), _chosen(form, "merge"), _chosen(form, "into")
    with permit.write() as (connection, study):
        merge_preview.merge(
            connection, study, which, key, into, permit.who, confirmed=_confirmed(form)
        )
    return _back(request, permit, _("Merged."))


@router.post("/merge/undo")
def undo_merge(request: Request, permit: Managed, form: Form) -> Response:
    which, key = _which(form), form.id("merged")
    with permit.write() as (connection, study):
        merge_preview.undo(connection, study, which, key, permit.who, confirmed=_confirmed(form))
    return _back(request, permit, _("The merge is undone."))


@router.post("/order")
def reorder(request: Request, permit: Managed, form: Form) -> Response:
    with permit.write() as (connection, study):
        ordering.reorder(connection, study, _which(form), form.ids("id"))
    return _back(request, permit, _("The order is saved."))


def _which(form: Fields) -> Which:
    which: Which = form.choice("list", get_args(Which))
    return which


def _chosen(form: Fields, name: str) -> int:
    if not form.text(name):
        raise Invalid(_("Choose one from the list."), name)
    return form.id(name)


def _confirmed(form: Fields) -> bool:
    return form.text(impact.FIELD) == "yes"


def _back(request: Request, permit: Managed, done: str) -> Response:
    return redirect(request, f"/studies/{permit.study_id}/settings/arrange", done=done)

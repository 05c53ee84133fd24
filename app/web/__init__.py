"""HTML routes, a folder for each entry of the menu."""

from importlib import import_module

from fastapi import APIRouter

# Routes are tried in order, so the busiest screens come first.
SCREENS = (
    "observe.routes",
    "studies.new_study",
    "dashboard.routes",
    "answer.routes",
    "observe.joining",
    "studies.routes",
    "settings.routes",
    "settings.questions",
    "settings.classes",
    "settings.crews",
    "settings.arranging",
    "settings.sharing",
    "field.schedule",
    "field.observers",
    "field.mail",
    "field.people",
    "pages.routes",
    "data.observations",
    "results.breakdown",
    "results.findings",
    "results.head_count",
    "results.trust",
    "results.worth",
    "results.allowance",
    "results.standard_time",
    "results.comparison",
    "results.series",
    "runs.routes",
    "report.routes",
    "report.composing",
    "data.files",
    "data.importing",
    "data.paper",
    "planner",
    "tallies.routes",
    "observe.certificate",
    "observe.calendar_file",
    "accounts.sign_in",
    "accounts.account",
    "accounts.admin",
    "accounts.language_menu",
)


def routers() -> list[APIRouter]:
    """Imported on demand, so that a worker process can load a chart without the screens."""
    return [import_module(f"app.web.{name}").router for name in SCREENS]

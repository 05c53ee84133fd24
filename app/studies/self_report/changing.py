"""Change a self-report study's terms, and refuse what needs an observer."""

from sqlalchemy import Connection

from app import clock
from app.errors import Conflict
from app.language import _
from app.studies import events
from app.studies.model import Study
from app.studies.self_report.terms import Terms
from app.studies.storage import save

_EVENTS = {
    "window_minutes": "changed_answer_time",
    "reminder_minutes": "changed_reminders",
    "required_rate": "changed_required_rate",
    "language": "changed_mail_language",
}


def set_terms(connection: Connection, study: Study, terms: Terms, who: str) -> None:
    if not study.has.moments:
        raise Conflict(_("Only a self-report study has terms. Set its kind, or leave them out."))
    before, after = study.terms.model_dump(), terms.model_dump()
    for name, kind in _EVENTS.items():
        if before[name] != after[name]:
            facts = {f"old_{name}": before[name], f"new_{name}": after[name]}
            events.record(connection, study.id, who, kind, **facts)
    # A longer window must not open a closed moment again.
    save(connection, study, self_report=after, closed_until=study.open_since(clock.now()))


def require_observers(study: Study) -> None:
    if not study.has.observers:
        raise Conflict(
            _(
                "In this study people answer for themselves, so it has no tablets, paper forms "
                "or calendar files. Their links are under Field → People."
            )
        )

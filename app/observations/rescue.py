"""Take in the waiting taps that a tablet saved as a file. They keep their ids, so none doubles."""

import json
from collections import Counter
from typing import Any, Literal

from pydantic import BaseModel, Field
from sqlalchemy import Connection

from app import words
from app.access import removals
from app.errors import Invalid
from app.language import _, ngettext
from app.observations import tablet_entries as entries
from app.observations.recording import Origin
from app.studies import events
from app.studies.model import Source, Study

MAX_ENTRIES = 50_000


class Saved(BaseModel):
    snapread_taps: Literal[1]
    study_id: int
    entries: list[dict[str, Any]] = Field(max_length=MAX_ENTRIES)


def read_saved(content: bytes) -> Saved:
    """Mail and editors may have changed its encoding on the way."""
    try:
        return Saved.model_validate_json(content.decode(json.detect_encoding(content)))
    except ValueError:
        raise Invalid(
            _("This is not a file of waiting taps, or it is damaged. Save it on the tablet again."),
            "file",
        ) from None


def take_file(connection: Connection, study: Study, content: bytes, who: str) -> str:
    return take_saved(connection, study, read_saved(content), who)


def take_saved(connection: Connection, study: Study, saved: Saved, who: str) -> str:
    """Returns what happened, in words."""
    if saved.study_id != study.id:
        raise Invalid(
            _(
                "These taps belong to study %(study)s. Import them there. If it is gone, "
                "it was deleted, or made after a backup that was restored. Nothing was "
                "imported.",
                study=saved.study_id,
            ),
            "file",
        )
    # The file does not say which device saved it, but each tap names its observer.
    absences = removals.absences_by_name(connection, study.id)
    sent = [
        (
            study,
            one,
            Origin(Source.TAP, absence=absences.get(getattr(one, "observer", "").casefold())),
        )
        for one in map(entries.read_entry, saved.entries)
    ]
    outcomes = entries.apply(connection, sent)
    statuses = Counter(one.status for one in outcomes)
    reasons = Counter(one.reason for one in outcomes if one.status in ("rejected", "conflict"))
    parts = [
        ngettext(
            "Imported %(count)s entry from a tablet.",
            "Imported %(count)s entries from a tablet.",
            statuses["recorded"],
        )
    ]
    if aside := sum(1 for one in outcomes if one.pilot and one.status == "recorded"):
        parts.append(
            _(
                "Of those, kept with the pilot that was set aside, not counted: %(number)s.",
                number=words.number(aside),
            )
        )
    if held := sum(1 for one in outcomes if one.held):
        parts.append(
            _(
                "Of those, held until you accept them on the dashboard: %(number)s.",
                number=words.number(held),
            )
        )
    if statuses["duplicate"]:
        parts.append(_("Already here: %(number)s.", number=words.number(statuses["duplicate"])))
    parts += [
        _("Refused %(number)s: %(reason)s", number=words.number(count), reason=reason)
        for reason, count in reasons.most_common(3)
    ]
    if statuses["recorded"]:
        events.record(connection, study.id, who, "took_in_tablet", n=statuses["recorded"])
    return " ".join(parts)

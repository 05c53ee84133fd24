"""Build a study's report from its composition."""

from collections.abc import Sequence

from sqlalchemy import Connection

from app.access.credentials import Caller
from app.errors import SnapreadError
from app.exchange.report import kinds, page_one
from app.exchange.report.model import Report
from app.exchange.report.source import Source
from app.studies.model import Study
from app.studies.privacy import refuse_while_blinding
from app.studies.report import composition
from app.studies.report.composition import Entry


def entries(study: Study) -> list[Entry]:
    """All that can be ticked: as composed, then what the study has gained since."""
    found = {
        one.key: one
        for one in composition.of(study).entries
        if one.kind in kinds.ALL and (one.options or kinds.ALL[one.kind].offered(study))
    }
    for kind in kinds.ALL.values():
        if kind.offered(study) and kinds.fits(kind.name, study):
            found.setdefault(kind.name, Entry(kind=kind.name, ticked=kind.ticked(study)))
    return sorted(found.values(), key=lambda one: kinds.ALL[one.kind].in_appendix)


def label(study: Study, entry: Entry) -> str:
    return kinds.ALL[entry.kind].label(study, entry.options)


def build(
    connection: Connection, study: Study, caller: Caller | None = None, more: Sequence[Entry] = ()
) -> Report:
    """It reads every observation, so a server runs it with `permit.scan`.

    `more` are shown this once, and not kept.
    """
    refuse_while_blinding(study)
    source = Source(connection, study, caller)
    report = Report(page_one.cover(source), list(page_one.sections(source)))
    for entry in {one.key: one for one in (*entries(study), *more)}.values():
        kind = kinds.ALL[entry.kind]
        if not kinds.fits(kind.name, study):
            continue
        if not entry.ticked or (kind.needs_observations and not study.totals.n):
            continue
        try:
            built = list(kind.build(source, entry.options))
        except SnapreadError as error:
            report.problems.append(f"{label(study, entry)}: {error.message}")
        else:
            (report.appendix if kind.in_appendix else report.sections).extend(built)
    return report

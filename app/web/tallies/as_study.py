"""Keep tallies as a study. They are imported as a summary, so they can be undone like a file."""

from collections.abc import Mapping
from zoneinfo import ZoneInfo

from app.access.credentials import Caller
from app.exchange import import_job, packed_rows, uploads
from app.exchange.preview import Opening
from app.files.mapping import Mapping as Columns
from app.files.writing.csv_writer import write_csv
from app.language import _
from app.store.database import Database
from app.studies.model import Study
from app.studies.setup import NewStudy

# By these headings the reader knows our own summary, and takes every name as it stands.
_HEADER = "activity", "count", "share", "lower", "upper"


def create(database: Database, new: NewStudy, counts: Mapping[str, int], caller: Caller) -> Study:
    rows = [[name, count, None, None, None] for name, count in counts.items()]
    content, name = b"".join(write_csv(_HEADER, rows)), _("Typed tallies")
    opening, zone = Opening(encoding="utf-8", header_row=1), ZoneInfo(new.timezone)
    packed = packed_rows.read(content, opening, Columns(), zone, database.url, None, again=False)
    upload = uploads.Upload(uploads.store(database, caller.user_id, name, content), name, content)
    steps = import_job.run(
        database, import_job.Order(upload, packed, new, caller.user_id, caller.name)
    )
    try:
        while True:
            next(steps)
    except StopIteration as end:
        study: Study = end.value[0]
        return study

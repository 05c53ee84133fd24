"""An imported empty visit has the time that its file gave it, and no other."""

import pytest

from app.observations import counting
from app.results.heads import empty
from app.studies.storage import load
from tests.support.site import ApiStudy

FILE = b"""round,date,time,area,activity,people
1,2026-01-13,00:00,Hall,,0
2,2026-01-14,,Hall,,0
3,2026-01-15,,Hall,Reading,2
4,2026-01-16,09:00,Hall,Talking,3
"""


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_midnight_is_a_time_and_a_blank_is_none(manager, site):
    study = ApiStudy(manager.http, ("Reading", "Talking"), ("Hall",), kind="count")
    manager.import_file(FILE, study)
    exported = [row["observed_at"] for row in study.rows() if row["count"] == "0"]
    assert exported == ["2026-01-13T00:00:00+00:00", "2026-01-14"]
    with site.database.read() as connection:
        loaded = load(connection, study.id)
        rows = [row for own in counting.empty_visits(connection, loaded).values() for row in own]
        in_totals = {one.hour for one in counting.sightings(loaded, rows)}
        in_heat_map = {one.at and one.at.hour for one in empty.read(connection, loaded)}
    assert in_totals == in_heat_map == {0, None}

"""Columns that the database gathers hold what its rows hold."""

import random
from datetime import timedelta

from sqlalchemy import select

from app.store import by_column
from app.store.observation_tables import observations
from tests.support.site import START, ApiStudy

NOTES = (None, 'a, "b"', "[1]", "null", "\\ü\n等", "7")


def test_blocks_hold_each_row_once_also_where_times_are_tied(site, manager, study, monkeypatch):
    chance, other, o = random.Random(1), ApiStudy(manager.http), observations.c
    for one in (study, other):
        times = (START + timedelta(minutes=chance.randrange(4)) for _ in range(30))
        one.send([one.tap("Working", at=at, note=chance.choice(NOTES)) for at in times])
    columns = o.seq, o.note, o.late, o.sort_key
    with site.database.read() as connection:
        rows = connection.execute(select(*columns).where(o.study_id == study.id).order_by(o.seq))
        expected = [tuple(row) for row in rows]
        for size in (1, 7, 30, 31):
            monkeypatch.setattr(by_column, "BLOCK_ROWS", size)
            blocks = by_column.blocks(connection, study.id, "counted", columns)
            assert sorted(row for one in blocks for row in zip(*one, strict=True)) == expected
    assert len(expected) == 30

"""An error that is made away from its reader still reaches them in their language."""

import asyncio
from contextlib import closing

from app import language
from app.errors import NotFound
from app.language import _
from app.store.database import Database
from app.store.shared_transaction import SharedTransaction
from tests.support.loops import in_own_thread


def sent_together(database, work, codes):
    shared = SharedTransaction(database.write, work)

    async def send(code):
        with language.speaking(code):
            return await shared.submit(code)

    async def send_all():
        return await asyncio.gather(*map(send, codes), return_exceptions=True)

    try:
        return [str(answer) for answer in in_own_thread(asyncio.run, send_all())]
    finally:
        shared.close()


def test_a_full_disk_is_told_to_each_waiting_request_in_its_language(tmp_path):
    database = Database(f"sqlite:///{tmp_path}/full.db")

    def fill(connection, jobs):
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
        connection.exec_driver_sql("CREATE TABLE filler (a)")

    with closing(database):
        german, english, spanish = sent_together(database, fill, ["de", "en", "es"])
        assert sent_together(database, fill, ["es"]) == [spanish]
    assert "Datenträger des Servers ist voll" in german
    assert "disk is full" in english
    assert "disco del servidor está lleno" in spanish


def test_a_job_that_fails_alone_does_so_in_its_language(database):
    def refuse(connection, jobs):
        if jobs != ["en"]:
            raise NotFound(_("The name “%(name)s” is taken. Choose another.", name="A"))
        return ["done"]

    assert sent_together(database, refuse, ["es", "en", "de"]) == [
        "El nombre «A» ya está en uso. Elija otro.",
        "done",
        "Der Name „A“ ist vergeben. Wählen Sie einen anderen.",
    ]

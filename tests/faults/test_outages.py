from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from uuid import uuid4

import pytest
from sqlalchemy import text

from app.store import migrate
from app.store.database import Database
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow


def test_postgresql_restarting_gives_503_and_service_resumes(new_cluster, tmp_path):
    cluster = new_cluster()
    with Server(cluster.new_database("site"), tmp_path) as server:
        study = ApiStudy(server.client(server.account()[1]))
        study.record(Working=3)
        cluster.stop()
        tap = study.tap("Waiting")
        for reply in (study.post([tap]), study.http.get("/healthz")):
            assert reply.status_code == 503 and "cannot be reached" in reply.json()["detail"]
        cluster.start()
        wait_for(lambda: study.http.get("/healthz").is_success)
        assert study.send([tap])[0]["status"] == "recorded"
        assert study.counts() == {"Working": 3, "Waiting": 1}


def test_two_servers_migrate_together_take_the_same_taps_and_agree(new_database_url, tmp_path):
    url = new_database_url("postgresql")
    servers = [Server(url, tmp_path).launch(), Server(url, tmp_path, "--workers", "2").launch()]
    try:
        for server in servers:
            server.wait()
        _, token = servers[0].account()
        first = ApiStudy(servers[0].client(token))
        both = [first, ApiStudy.existing(servers[1].client(token), first.id)]
        rounds = [str(uuid4()) for _ in range(30)]
        taps = [
            first.tap(name, round_id=key)
            for key in rounds
            for name in ["Working"] * 3 + ["Waiting"]
        ]
        with ThreadPoolExecutor(12) as pool:
            sent = [[pool.submit(study.send, [tap]) for study in both] for tap in taps]
        for pair in sent:
            assert sorted(one.result()[0]["status"] for one in pair) == ["duplicate", "recorded"]
        assert both[0].summary() == both[1].summary()
        assert first.counts() == {"Working": 90, "Waiting": 30}
    finally:
        for server in servers:
            server.kill()


def test_a_server_waits_for_a_migration_that_another_has_begun(new_database_url, tmp_path):
    url = new_database_url("postgresql")
    server, waiting = Server(url, tmp_path), text("SELECT 1 FROM pg_locks WHERE NOT granted")
    try:
        with closing(Database(url)) as other, other.write() as connection:
            migrate.upgrade(connection)
            server.launch()
            wait_for(lambda: connection.scalar(waiting))
        assert server.wait().client().get("/healthz").is_success
    finally:
        server.kill()


def test_leaving_an_import_halfway_imports_nothing_and_frees_the_database(database_url, tmp_path):
    with Server(database_url, tmp_path) as server:
        http = server.signed_in()
        study, file = ApiStudy(http), {"file": ("a.csv", b"activity\n" + b"Waiting\n" * 200_000)}
        preview = http.post("/uploads", files=file).headers["HX-Redirect"]
        with http.stream("POST", preview, data={"study": study.id}) as progress:
            assert "part" in next(progress.iter_lines())
        study.record(Working=1)
        assert study.counts() == {"Working": 1, "Waiting": 0}

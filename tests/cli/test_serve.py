import os
import re
import socket
import ssl
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store

from app.access import certificate_authority
from app.access.credentials import Kind
from app.cli import network
from app.settings import Settings
from tests.support.server import Server, free_port, wait_for
from tests.support.site import ApiStudy, Person, running_site


def test_the_first_start_prints_where_data_is_kept_and_opens_the_set_up_link(tmp_path):
    opener = tmp_path / "browser"
    opener.write_text(
        f'#!/bin/sh\necho "$1" > {tmp_path}/link && mv {tmp_path}/link {tmp_path}/opened\n'
    )
    opener.chmod(0o755)
    with Server("", tmp_path, "--browser", BROWSER=str(opener)) as server:
        wait_for((tmp_path / "opened").exists)
        assert (tmp_path / "opened").read_text().strip() == server.setup_link
        assert "Create the administrator's account" in server.client().get(server.setup_link).text
    assert f"Data is kept in {tmp_path / 'snapread.db'}" in server.log.read_text()


def test_secrets_stay_out_of_the_log_and_a_proxys_scheme_is_believed(tmp_path):
    with Server(f"sqlite:///{tmp_path}/a.db", tmp_path, SNAPREAD_ACCESS_LOG="true") as server:
        _, token = server.account()
        http = server.client(token)
        secret = server.link(ApiStudy(http), Kind.VIEWER)
        reply = http.get(f"/watch/{secret}", headers={"X-Forwarded-Proto": "https"})
        assert "Secure" in reply.headers["set-cookie"]
        wait_for(lambda: "/watch/…" in server.log.read_text())
    assert not re.search(f"{secret}|{token}", server.log.read_text())


def test_https_makes_an_authority_that_a_client_can_trust_and_a_guide(tmp_path):
    with Server(f"sqlite:///{tmp_path}/a.db", tmp_path, "--https") as server:
        http = server.client()
        guide, download = http.get("/certificate").text, http.get("/certificate/snapread.crt")
    fingerprint = certificate_authority.authority_fingerprint(tmp_path / "certificates")
    assert all(words in guide for words in ("iPad", "Android", fingerprint))
    assert fingerprint in server.log.read_text()
    assert x509.load_der_x509_certificate(download.content).extensions.get_extension_for_class(
        x509.NameConstraints
    )


def test_a_given_certificate_is_served(tmp_path):
    own = certificate_authority.server_certificate(tmp_path / "certificates", ["127.0.0.1"])
    with Server(
        f"sqlite:///{tmp_path}/a.db", tmp_path, "--https", "--certificate", str(own)
    ) as server:
        served = ssl.get_server_certificate(("127.0.0.1", server.port))
        assert served in own.read_text() and server.client().get("/certificate").status_code == 404


def test_the_authority_is_kept_while_the_address_stays_private(tmp_path):
    fingerprints = []
    for host in ("192.168.1.5", "10.0.0.7", "203.0.113.9"):
        leaf = x509.load_pem_x509_certificate(
            certificate_authority.server_certificate(tmp_path, [host]).read_bytes()
        )
        trusted = Store(
            [x509.load_der_x509_certificate(certificate_authority.authority_der(tmp_path))]
        )
        PolicyBuilder().store(trusted).build_server_verifier(
            x509.IPAddress(ip_address(host))
        ).verify(leaf, [])
        fingerprints.append(certificate_authority.authority_fingerprint(tmp_path))
    assert fingerprints[0] == fingerprints[1] != fingerprints[2]
    assert (tmp_path / "authority.pem").stat().st_mode & 0o077 == 0


def test_the_address_that_a_tablet_can_reach_comes_first():
    found = [
        ("lo", "127.0.0.1"),
        ("docker0", "172.17.0.1"),
        ("eth1", "169.254.3.3"),
        ("wlan0", "192.168.1.5"),
    ]
    assert network.lan_addresses(found) == ["192.168.1.5", "172.17.0.1"]


def test_lan_listens_everywhere_and_passes_the_addresses_on(snapread, monkeypatch):
    started = {}
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(network, "interfaces", lambda: [("wlan0", "192.168.1.5")])
    monkeypatch.setattr(network, "require_free", lambda *_: None)
    monkeypatch.setattr("uvicorn.run", lambda _, **options: started.update(options))
    assert "http://192.168.1.5:8000" in snapread("serve", "--lan", "--no-browser")[1]
    assert (started["host"], Settings().lan_urls) == ("0.0.0.0", ["http://192.168.1.5:8000"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--workers", "2"], "One process serves SQLite"),
        (["--database", "mysql://host/name"], "SQLite file or in PostgreSQL"),
        (["--certificate", "nothing.pem"], "cannot be used"),
    ],
)
def test_a_start_that_cannot_work_says_why(snapread, options, cause):
    status, _, error = snapread("serve", "--port", free_port(), *options)
    assert status == 1 and cause in error


def test_a_port_in_use_is_named(snapread):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another --port" in snapread("serve", "--port", taken.getsockname()[1])[2]


def test_token_create_prints_only_a_working_token_on_a_new_database(
    snapread, database_url, tmp_path
):
    status, printed, errors = snapread("token", "create", "script", "--database", database_url)
    assert (status, errors) == (0, "") and re.fullmatch(r"\w{48}\n", printed)
    with running_site(database_url, tmp_path) as site:
        assert ApiStudy(Person(site, printed.strip()).http).summary()["n"] == 0


def test_a_locked_out_administrator_is_recovered(snapread, site, database_url, administrator):
    assert (
        "Administrators: administrator" in snapread("recover", "x", "--database", database_url)[2]
    )
    link = snapread("recover", "administrator", "--database", database_url)[1].split()[-1]
    Person(site).submit(link, password="a new password")
    Person(site).submit("/sign-in", username="administrator", password="a new password")
    assert administrator.get("/").status_code == 303

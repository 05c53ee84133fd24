import json
from datetime import timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID

from app import clock
from app.access import certificate_authority
from tests.support.server import Server
from tests.support.site import words


def certificate_for(folder, *hosts):
    return x509.load_pem_x509_certificate(
        certificate_authority.server_certificate(folder, hosts).read_bytes()
    )


def extension(certificate, kind):
    return certificate.extensions.get_extension_for_class(kind).value


def test_the_certificates_meet_apples_requirements(tmp_path):
    """As listed at support.apple.com/103769."""
    server = certificate_for(tmp_path, "localhost", "192.168.1.5")
    root = x509.load_der_x509_certificate(certificate_authority.authority_der(tmp_path))
    assert server.not_valid_after_utc - server.not_valid_before_utc < timedelta(days=825)
    assert ExtendedKeyUsageOID.SERVER_AUTH in extension(server, x509.ExtendedKeyUsage)
    names = [one.value for one in extension(server, x509.SubjectAlternativeName)]
    assert names == ["localhost", ip_address("192.168.1.5")]
    assert {one.signature_hash_algorithm.name for one in (server, root)} == {"sha256"}
    assert extension(server, x509.KeyUsage).digital_signature
    assert extension(root, x509.KeyUsage).key_cert_sign
    assert extension(root, x509.BasicConstraints).ca


def test_a_vpn_that_comes_up_does_not_replace_the_authority(tmp_path):
    certificate_for(tmp_path, "192.168.1.5")
    before = certificate_authority.authority_fingerprint(tmp_path)
    certificate_for(tmp_path, "192.168.1.5", "100.101.102.103")
    assert certificate_authority.authority_fingerprint(tmp_path) == before
    assert certificate_authority.recently_replaced(tmp_path) is None


def test_a_lost_authority_counts_as_replaced_for_a_week(tmp_path, monkeypatch):
    certificate_for(tmp_path, "192.168.1.5")
    (tmp_path / "authority.pem").unlink()
    certificate_for(tmp_path, "192.168.1.5")
    at = certificate_authority.recently_replaced(tmp_path)
    monkeypatch.setattr(clock, "now", lambda: at + timedelta(days=6))
    assert certificate_authority.recently_replaced(tmp_path) == at
    monkeypatch.setattr(clock, "now", lambda: at + timedelta(days=8))
    assert certificate_authority.recently_replaced(tmp_path) is None


def test_an_address_that_needs_another_authority_is_covered_and_everyone_is_told(tmp_path):
    certificate_for(tmp_path / "certificates", "127.0.0.1")
    offered = json.dumps(["https://10.0.0.7:8000", "https://203.0.113.9:8000"])
    database = f"sqlite:///{tmp_path}/a.db"
    with Server(database, tmp_path, "--https", SNAPREAD_LAN_URLS=offered) as server:
        assert "must install it again" in words(server.signed_in().get("/"))
        assert "take every step below again" in words(server.client().get("/certificate"))
    assert "EVERY TABLET MUST INSTALL IT AGAIN" in server.log.read_text()
    served = x509.load_pem_x509_certificate((tmp_path / "certificates/server.pem").read_bytes())
    covered = {str(one.value) for one in extension(served, x509.SubjectAlternativeName)}
    assert covered >= {"10.0.0.7", "203.0.113.9"}

"""A local certificate authority, for HTTPS on a network that has no public name.

It may sign only for private addresses and this machine's names, so a tablet that trusts it does
not trust it for the rest of the web.
"""

import ipaddress
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from app import clock

_AUTHORITY = "authority.pem"
_SERVER = "server.pem"
_REPLACED = "replaced-at.txt"
_PRIVATE_NETWORKS = (
    "10.0.0.0/8",
    "172.16.0.0/12",
    "192.168.0.0/16",
    "127.0.0.0/8",
    # VPNs hand these out, and switching one on must not cost every tablet a new install.
    "100.64.0.0/10",
)
_AUTHORITY_LIFE = timedelta(days=3650)
# Apple devices refuse a server certificate that lasts longer than 825 days.
_SERVER_LIFE = timedelta(days=800)
_WARN_FOR = timedelta(days=7)


def server_certificate(folder: Path, hosts: Sequence[str]) -> Path:
    """A new certificate and key for `hosts`, in one file. The authority is kept while it fits."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (folder / _AUTHORITY).exists() or not _can_sign(_authority(folder), hosts):
        _make_authority(folder, hosts)
        if (folder / _SERVER).exists():
            (folder / _REPLACED).write_text(clock.now().isoformat())
    signer = serialization.load_pem_private_key((folder / _AUTHORITY).read_bytes(), None)
    assert isinstance(signer, ec.EllipticCurvePrivateKey)
    key = ec.generate_private_key(ec.SECP256R1())
    certificate = (
        _builder(_name("Snapread server"), _authority(folder).subject, key, _SERVER_LIFE)
        .add_extension(x509.SubjectAlternativeName(map(_general_name, hosts)), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_key_usage(is_authority=False), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(
            x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()), critical=False
        )
        .sign(signer, hashes.SHA256())
    )
    return _store(folder / _SERVER, certificate, key)


def authority_der(folder: Path) -> bytes:
    """The public certificate, in the form that tablets install."""
    return _authority(folder).public_bytes(serialization.Encoding.DER)


def authority_name(folder: Path) -> str:
    """As a tablet lists it. It holds the time of making, which tells it from an earlier one."""
    return str(_authority(folder).subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value)


def authority_fingerprint(folder: Path) -> str:
    return _authority(folder).fingerprint(hashes.SHA256()).hex(" ").upper()


def recently_replaced(folder: Path) -> datetime | None:
    """When the authority took the place of another, while tablets may still hold that one."""
    try:
        at = datetime.fromisoformat((folder / _REPLACED).read_text())
    except (OSError, ValueError):
        return None
    return at if clock.now() - at < _WARN_FOR else None


def _authority(folder: Path) -> x509.Certificate:
    return x509.load_pem_x509_certificate((folder / _AUTHORITY).read_bytes())


def _make_authority(folder: Path, hosts: Sequence[str]) -> None:
    key = ec.generate_private_key(ec.SECP256R1())
    name = _name(f"Snapread local authority {clock.now():%Y-%m-%d %H:%M}")
    permitted: list[x509.GeneralName] = [x509.DNSName("localhost")]
    permitted += [x509.IPAddress(ipaddress.ip_network(one)) for one in _PRIVATE_NETWORKS]
    for host in map(_general_name, hosts):
        if not _permits(permitted, host):
            is_name = isinstance(host, x509.DNSName)
            permitted.append(host if is_name else x509.IPAddress(ipaddress.ip_network(host.value)))
    certificate = (
        _builder(name, name, key, _AUTHORITY_LIFE)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(_key_usage(is_authority=True), critical=True)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
        .sign(key, hashes.SHA256())
    )
    _store(folder / _AUTHORITY, certificate, key)


def _key_usage(*, is_authority: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=not is_authority,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=is_authority,
        crl_sign=is_authority,
        encipher_only=False,
        decipher_only=False,
    )


def _can_sign(authority: x509.Certificate, hosts: Sequence[str]) -> bool:
    constraints = authority.extensions.get_extension_for_class(x509.NameConstraints).value
    permitted = constraints.permitted_subtrees or []
    lasts = authority.not_valid_after_utc > clock.now() + timedelta(days=90)
    return lasts and all(_permits(permitted, _general_name(host)) for host in hosts)


def _permits(permitted: Sequence[x509.GeneralName], host: x509.GeneralName) -> bool:
    if isinstance(host, x509.DNSName):
        return host in permitted
    return any(host.value in one.value for one in permitted if not isinstance(one, x509.DNSName))


def _general_name(host: str) -> x509.DNSName | x509.IPAddress:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host.encode("idna").decode().lower())


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])


def _builder(
    subject: x509.Name, issuer: x509.Name, key: ec.EllipticCurvePrivateKey, life: timedelta
) -> x509.CertificateBuilder:
    # Dated back, for tablets whose clocks are slow.
    start = clock.now() - timedelta(days=7)
    return x509.CertificateBuilder(
        issuer, subject, key.public_key(), x509.random_serial_number(), start, start + life
    ).add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)


def _store(path: Path, certificate: x509.Certificate, key: ec.EllipticCurvePrivateKey) -> Path:
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.touch(mode=0o600)
    path.write_bytes(certificate.public_bytes(pem) + secret)
    return path

"""The mail server and the sender that the settings name."""

import re
import socket
import ssl
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from app.errors import Invalid
from app.mail import quotas
from app.mail.mime_messages import Mailbox, wire_address
from app.mail.quotas import Quota
from app.settings import Settings

_NAMED = re.compile(r'"?(.*?)"?\s*<([^<>]*)>')
_HOST_NAME = re.compile(r"(?i)([a-z0-9][a-z0-9-]*\.)+[a-z][a-z0-9-]*", re.ASCII)
_NOT_PUBLIC = (".local", ".localdomain", ".localhost", ".arpa", ".lan", ".internal")
_ESCAPING = "In a user name or password, write / ? # [ ] as %2F %3F %23 %5B %5D."


@dataclass(frozen=True)
class Account:
    host: str
    port: int
    tls_from_start: bool
    sender: Mailbox
    user: str = ""
    password: str = field(default="", repr=False)
    helo: str = ""
    ca_file: Path | None = None
    quota: Quota = field(default_factory=Quota)

    def greeting_name(self) -> str:
        """Strict servers refuse an IP address, and a name that no name server knows."""
        return self.helo or _public(_machine_name()) or self.sender.address.rpartition("@")[2]

    def tls_context(self) -> ssl.SSLContext:
        """Left to itself, smtplib accepts any certificate."""
        context = ssl.create_default_context()
        if self.ca_file:
            content = self.ca_file.read_bytes()
            # Windows exports DER unless it is told otherwise.
            is_pem = b"-----BEGIN" in content
            context.load_verify_locations(
                cadata=content.decode("ascii", "ignore") if is_pem else content
            )
            # Python 3.13 asks for extensions that many companies' authorities lack.
            context.verify_flags &= ~ssl.VERIFY_X509_STRICT
            context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        return context


def from_settings(settings: Settings) -> Account | None:
    """No error repeats any part of the URL: in a mistyped one, the password can be anywhere."""
    text = settings.smtp_url.get_secret_value().strip()
    if not text:
        return None
    if not text.lower().startswith(("smtp://", "smtps://")):
        raise _bad_url("it must start with smtp:// or smtps://.")
    try:
        url = urlsplit(text)
        port = url.port
        (url.hostname or "").encode("idna")
    except ValueError:
        raise _bad_url(f"its host or port cannot be read. {_ESCAPING}") from None
    if url.path.strip("/") or url.query or url.fragment:
        raise _bad_url(f"nothing may follow the host and port. {_ESCAPING}")
    if not url.hostname or " " in url.hostname or port == 0:
        raise _bad_url("it needs a host and port, as in smtp://mail.example.com:587.")
    user, password = unquote(url.username or ""), unquote(url.password or "")
    if bool(user) != bool(password):
        raise _bad_url("give both a user name and a password, or neither.")
    secure = url.scheme == "smtps"
    port = port or (465 if secure else 587 if user else 25)
    account = Account(
        url.hostname,
        port,
        secure,
        _sender(settings.mail_from or user),
        user,
        password,
        helo=_helo(settings),
        ca_file=settings.smtp_ca_file,
        quota=quotas.of(url.hostname, user, settings),
    )
    if account.ca_file:
        _check_authority(account)
    return account


def _check_authority(account: Account) -> None:
    try:
        account.tls_context()
    except (OSError, ValueError):
        raise Invalid(
            f"The setting SNAPREAD_SMTP_CA_FILE cannot be used: {account.ca_file} is not a "
            "readable file with a certificate in PEM or DER."
        ) from None


def _helo(settings: Settings) -> str:
    if settings.smtp_helo and not _HOST_NAME.fullmatch(settings.smtp_helo):
        raise Invalid(
            "The setting SNAPREAD_SMTP_HELO must be a full host name, such as snapread.example.com."
        )
    return settings.smtp_helo or _public(urlsplit(settings.public_url).hostname or "")


def _public(name: str) -> str:
    return name if _HOST_NAME.fullmatch(name) and not name.lower().endswith(_NOT_PUBLIC) else ""


@cache
def _machine_name() -> str:
    """Asked once, since it can wait for a name server."""
    return socket.getfqdn()


def _bad_url(cause: str) -> Invalid:
    return Invalid(f"The setting SNAPREAD_SMTP_URL cannot be used: {cause}")


def _sender(text: str) -> Mailbox:
    named = _NAMED.fullmatch(text.strip())
    name, address = named.groups() if named else ("Snapread", text)
    try:
        return Mailbox(name, wire_address(address.strip()).encode("ascii").decode())
    except ValueError:
        raise Invalid(
            "The setting SNAPREAD_MAIL_FROM must be the address that mail comes from, such as "
            "study@example.com or Time study <study@example.com>."
        ) from None

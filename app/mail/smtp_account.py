"""The mail server and the sender that the settings name."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from app.errors import Invalid
from app.mail.mime_messages import Mailbox, wire_address
from app.settings import Settings

_NAMED = re.compile(r'"?(.*?)"?\s*<([^<>]*)>')
_ESCAPING = "In a user name or password, write / ? # [ ] as %2F %3F %23 %5B %5D."


@dataclass(frozen=True)
class Account:
    host: str
    port: int
    tls_from_start: bool
    sender: Mailbox
    user: str = ""
    password: str = field(default="", repr=False)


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
    return Account(url.hostname, port, secure, _sender(settings.mail_from or user), user, password)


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

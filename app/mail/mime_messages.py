"""A mail as it goes over the wire. Whatever a name or a title holds, it stays text."""

import quopri
import re
from email.header import Header
from email.utils import format_datetime, formataddr, make_msgid
from typing import NamedTuple

import idna

from app import clock

_ATOM = r"[\w!#$%&'*+/=?^`{|}~-]+"
_ADDRESS = re.compile(rf"({_ATOM}(?:\.{_ATOM})*)@([^@\s]+)")
_BREAKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_LONGEST_LINE = 998


class Mailbox(NamedTuple):
    name: str
    address: str


class Letter(NamedTuple):
    subject: str
    lines: list[str]
    language: str


def wire_address(address: str) -> str:
    """With its domain in ASCII. Raises ValueError for what is not one address.

    Python's own codec would turn straße.example into strasse.example, which is someone else's.
    """
    found = _ADDRESS.fullmatch(address)
    if not found:
        raise ValueError("not a mail address")
    return f"{found[1]}@{idna.encode(found[2], uts46=True).decode()}"


def as_bytes(letter: Letter, sender: Mailbox, to: Mailbox, *, eight_bit: bool) -> bytes:
    """Lines are left whole wherever the mail server allows it, so that no link is cut in two."""
    lines = [one_line(line).encode() for line in letter.lines]
    body = b"\n".join([*lines, b""])
    encoding = "7bit" if body.isascii() else "8bit"
    if (encoding == "8bit" and not eight_bit) or max(map(len, lines)) >= _LONGEST_LINE:
        body, encoding = quopri.encodestring(body), "quoted-printable"
    headers = {
        "From": _mailbox(sender),
        "To": _mailbox(to),
        "Subject": _header_text(letter.subject),
        "Date": format_datetime(clock.now()),
        "Message-ID": make_msgid(domain=sender.address.rpartition("@")[2]),
        # These two keep out-of-office replies away.
        "Auto-Submitted": "auto-generated",
        "X-Auto-Response-Suppress": "OOF, AutoReply",
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=utf-8",
        "Content-Transfer-Encoding": encoding,
        "Content-Language": letter.language.replace("_", "-"),
    }
    head = "".join(f"{name}: {value}\n" for name, value in headers.items())
    return (f"{head}\n".encode() + body).replace(b"\n", b"\r\n")


def one_line(text: str) -> str:
    return _BREAKS.sub(" ", text).strip()


def _is_plain(text: str) -> bool:
    """A reader would decode `=?…?=`, and so would `EmailMessage`, line breaks and all."""
    return text.isascii() and "=?" not in text


def _header_text(text: str) -> str:
    text = one_line(text)
    return text if _is_plain(text) else Header(text, "utf-8", header_name="Subject").encode()


def _mailbox(box: Mailbox) -> str:
    name = one_line(box.name)
    if _is_plain(name) and box.address.isascii():
        return formataddr((name, box.address))
    return f"{Header(name, 'utf-8', header_name='From').encode()} <{box.address}>".lstrip()

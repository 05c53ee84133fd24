"""One connection to the mail server. All that goes wrong on it is a `NotSent`."""

import re
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from app.mail import mime_messages, replies
from app.mail.failures import Cause, NotSent
from app.mail.mime_messages import Letter, Mailbox
from app.mail.smtp_account import Account

CONNECT_SECONDS = 15.0
REPLY_SECONDS = 40.0
# Giving up on the last reply leaves a mail in doubt, so it gets longer.
CONFIRM_SECONDS = 180.0
_GOODBYE_SECONDS = 2.0
_LONGEST_DETAIL = 300


class Session:
    """For each mail, `address` and then `hand_over`. After a failure, only `close`."""

    def __init__(self, account: Account) -> None:
        self._account = account
        place = account.host, account.port, account.greeting_name()
        with self._reported():
            self._smtp = (
                smtplib.SMTP_SSL(*place, timeout=CONNECT_SECONDS, context=account.tls_context())
                if account.tls_from_start
                else smtplib.SMTP(*place, timeout=CONNECT_SECONDS)
            )
        try:
            with self._reported():
                self._greet()
        except NotSent:
            self._smtp.close()
            raise

    def address(self, address: str) -> None:
        try:
            address = mime_messages.wire_address(address)
        except ValueError:
            raise NotSent(Cause.UNUSABLE_ADDRESS) from None
        options = ["BODY=8BITMIME"] if self._smtp.has_extn("8bitmime") else []
        if not address.isascii():
            if not self._smtp.has_extn("smtputf8"):
                raise NotSent(Cause.UNUSABLE_ADDRESS)
            options.append("SMTPUTF8")
        with self._reported():
            self._wait_up_to(REPLY_SECONDS)
            code, said = self._smtp.mail(self._account.sender.address, options)
            if code != 250:
                raise self._failure(Cause.SENDER, code, said)
            code, said = self._smtp.rcpt(address)
        if code not in (250, 251):
            raise self._failure(Cause.ADDRESS, code, said)

    def hand_over(self, letter: Letter, to: Mailbox) -> None:
        """Not `SMTP.data`, which hides whether a connection broke before or after the mail."""
        content = mime_messages.as_bytes(
            letter,
            self._account.sender,
            Mailbox(to.name, mime_messages.wire_address(to.address)),
            eight_bit=self._smtp.has_extn("8bitmime"),
        )
        with self._reported():
            code, said = self._smtp.docmd("DATA")
            if code != 354:
                raise self._failure(Cause.MESSAGE, code, said)
            self._wait_up_to(CONFIRM_SECONDS)
        try:
            self._smtp.send(re.sub(rb"(?m)^\.", b"..", content) + b".\r\n")
            code, said = self._smtp.getreply()
        except OSError:
            raise NotSent(Cause.UNCONFIRMED) from None
        if code >= 400:
            raise self._failure(Cause.MESSAGE, code, said)
        if code != 250:
            raise NotSent(Cause.UNCONFIRMED)

    def start_afresh(self) -> None:
        """Drops a mail that was addressed and not handed over."""
        with self._reported():
            self._smtp.rset()

    def close(self) -> None:
        with suppress(OSError):
            self._wait_up_to(_GOODBYE_SECONDS)
            self._smtp.quit()
        self._smtp.close()

    def _greet(self) -> None:
        self._smtp.ehlo_or_helo_if_needed()
        if not self._account.tls_from_start:
            if self._smtp.has_extn("starttls"):
                self._smtp.starttls(context=self._account.tls_context())
                self._smtp.ehlo_or_helo_if_needed()
            elif self._account.password:
                raise NotSent(Cause.NO_STARTTLS)
        if self._account.password:
            self._wait_up_to(REPLY_SECONDS)
            self._sign_in(self._account.user, self._account.password)

    def _sign_in(self, user: str, password: str) -> None:
        """Not `SMTP.login`, which knows only ASCII and tries a wrong password several times."""
        ways = self._smtp.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in ways:
            code, said = self._smtp.docmd("AUTH", "PLAIN " + _base64(f"\0{user}\0{password}"))
        else:
            code, said = self._smtp.docmd("AUTH", "LOGIN")
            for answer in (user, password):
                if code == 334:
                    code, said = self._smtp.docmd(_base64(answer))
        if code != 235:
            raise self._failure(Cause.SIGN_IN, code, said)

    def _wait_up_to(self, seconds: float) -> None:
        if self._smtp.sock:
            self._smtp.sock.settimeout(seconds)

    def _failure(self, step: Cause, code: int, said: bytes | str) -> NotSent:
        text = said.decode(errors="replace") if isinstance(said, bytes) else said
        return NotSent(replies.cause_of(code, text, step), self._shown(f"{code} {text}"))

    def _shown(self, detail: str) -> str:
        """A mail server may repeat what it was sent: the password, or a private link."""
        user, password = self._account.user, self._account.password
        if password:
            for secret in (_base64(f"\0{user}\0{password}"), _base64(password), password):
                detail = detail.replace(secret, "…")
        detail = re.sub(r"/answer/\S+", "/answer/…", detail)
        return mime_messages.one_line(detail)[:_LONGEST_DETAIL]

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except ssl.SSLCertVerificationError as error:
            raise NotSent(Cause.CERTIFICATE, error.verify_message) from None
        except ssl.SSLError as error:
            raise NotSent(Cause.ENCRYPTION, error.reason or "") from None
        except smtplib.SMTPResponseException as error:
            step = Cause.GREETING if isinstance(error, smtplib.SMTPHeloError) else Cause.SENDER
            raise self._failure(step, error.smtp_code, error.smtp_error) from None
        except OSError as error:
            if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
                raise NotSent(Cause.SILENT) from None
            raise NotSent(Cause.UNREACHABLE, self._shown(error.strerror or "")) from None


def _base64(text: str) -> str:
    return b64encode(text.encode()).decode()

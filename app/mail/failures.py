"""Why a mail did not go out."""

from enum import StrEnum
from typing import NamedTuple

from app.language import N_, _


class Cause(StrEnum):
    UNREACHABLE = "unreachable"
    SILENT = "silent"
    CERTIFICATE = "certificate"
    ENCRYPTION = "encryption"
    NO_STARTTLS = "no_starttls"
    SIGN_IN = "sign_in"
    SENDER = "sender"
    LATER = "later"
    ADDRESS = "address"
    UNUSABLE_ADDRESS = "unusable_address"
    MESSAGE = "message"
    UNCONFIRMED = "unconfirmed"


_SENTENCES = {
    Cause.UNREACHABLE: N_("The mail server cannot be reached, or broke off the connection."),
    Cause.SILENT: N_("The mail server did not answer in time."),
    Cause.CERTIFICATE: N_("The mail server's certificate is not trusted."),
    Cause.ENCRYPTION: N_(
        "No encrypted connection to the mail server could be made. "
        "Port 465 usually needs smtps://, and other ports smtp://."
    ),
    Cause.NO_STARTTLS: N_(
        "The mail server offers no encryption (STARTTLS), so the password was not sent."
    ),
    Cause.SIGN_IN: N_("The mail server did not accept the user name and password."),
    Cause.SENDER: N_("The mail server does not take mail from this sender."),
    Cause.LATER: N_("The mail server cannot take the mail at present."),
    Cause.ADDRESS: N_("The mail server refused the address."),
    Cause.UNUSABLE_ADDRESS: N_("The address has characters that the mail server cannot take."),
    Cause.MESSAGE: N_("The mail server refused the mail."),
    Cause.UNCONFIRMED: N_("The mail was handed over, but the mail server did not confirm it."),
}


class Failure(NamedTuple):
    """`detail` is in the mail server's own words, or the system's."""

    cause: Cause
    detail: str = ""

    @property
    def is_refusal(self) -> bool:
        """Trying the same mail to the same address again would not help."""
        return self.cause in (Cause.ADDRESS, Cause.UNUSABLE_ADDRESS, Cause.MESSAGE)

    @property
    def came_as_reply(self) -> bool:
        return self.is_refusal or self.cause in (Cause.LATER, Cause.SENDER)

    @property
    def in_words(self) -> str:
        sentence = _(_SENTENCES[self.cause])
        return f"{sentence} ({self.detail})" if self.detail else sentence


class NotSent(Exception):
    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.failure = Failure(cause, detail)

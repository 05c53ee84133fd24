"""What a mail server's refusal is about. Only a bad mailbox condemns an address."""

import re

from app.mail.failures import Cause

# The enhanced status code of RFC 3463, less its class.
_STATUS = re.compile(r"\s*#?5\.(\d+\.\d+)\b")
_PASSWORDS_OFF = re.compile(
    r"(?i)\b5\.7\.30\b|basic auth\w* is (disabled|not supported)|SmtpClientAuthentication"
    r"|security defaults"
)
_QUOTA = re.compile(r"(?i)\b5\.4\.5\b|SubmissionQuota|\b(sending|daily|rate) (\w+ )?(limit|quota)")
_GREETING = re.compile(r"(?i)\b(helo|ehlo)\b")
_ABOUT_SENDER = re.compile(
    r"(?i)\bsender\b|SendAs|STOREDRV|relay(ing| access| not| denied)|to relay|authenticat"
    r"|client host|\bspam|(black|block) ?list|blocked"
)
_NO_MAILBOX = re.compile(
    r"(?i)no such (user|mailbox|recipient)|(user|recipient) (unknown|not found)"
    r"|unknown (user|recipient)|mailbox (is )?full"
)
# 1.7 and 1.8 are about the sender's address.
_BAD_MAILBOX = {"1.0", "1.1", "1.2", "1.3", "1.4", "1.6", "1.10", "2.1", "2.2"}
_MAILBOX_CODES = (550, 551, 552, 553)


def cause_of(code: int, said: str, step: Cause) -> Cause:
    """`step` is what the refused command was about.

    Many servers turn a sender away only once they have heard the recipient, or the whole mail.

    >>> cause_of(550, "5.4.5 Daily user sending quota exceeded", Cause.ADDRESS).value
    'quota'
    """
    if code < 500:
        return Cause.LATER
    # Words within an address say nothing of the cause.
    said = re.sub(r"\S+@\S+", "", said)
    if _PASSWORDS_OFF.search(said):
        return Cause.PASSWORDS_OFF
    if step == Cause.SIGN_IN:
        return step
    if _QUOTA.search(said):
        return Cause.QUOTA
    if _GREETING.search(said):
        return Cause.GREETING
    if step not in (Cause.ADDRESS, Cause.MESSAGE):
        return step
    if _ABOUT_SENDER.search(said):
        return Cause.SENDER
    found = _STATUS.match(said)
    status = found[1] if found else None
    if status in _BAD_MAILBOX or _NO_MAILBOX.search(said):
        return Cause.ADDRESS
    if step == Cause.MESSAGE:
        return step
    # Microsoft 365 says 5.4.1 of a recipient that is not in its directory.
    is_mailbox = status == "4.1" or (status is None and code in _MAILBOX_CODES)
    return Cause.ADDRESS if is_mailbox else Cause.SENDER

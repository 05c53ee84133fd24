"""Argon2 hashes, and the limit on guesses."""

import threading
from datetime import timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection, delete, insert, select

from app import clock
from app.access.credentials import digest, new_secret
from app.errors import Invalid, TooManyAttempts
from app.language import _, ngettext
from app.store.database import Database
from app.store.tables import sign_in_attempts, users

MIN_LENGTH = 10
MAX_LENGTH = 256
WINDOW_MINUTES = 15
# A stranger's guesses lock the stranger out long before they lock the owner out.
MAX_FOR_ACCOUNT_AT_ADDRESS = 5
MAX_FOR_ADDRESS = 30
MAX_FOR_ACCOUNT = 50

_hasher = PasswordHasher()
# Each hash takes 64 MB, so a burst of sign-ins queues for a semaphore.
_hashing = threading.Lock()


def hash_new(password: str) -> str:
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise Invalid(
            _(
                "Choose a password of %(least)s to %(most)s characters.",
                least=MIN_LENGTH,
                most=MAX_LENGTH,
            ),
            "password",
        )
    with _hashing:
        return _hasher.hash(password)


def check(database: Database, username: str, password: str, address: str) -> int:
    """Returns the account's id if the password is right."""
    # People type passwords into the name field, so the name is not kept as it was typed.
    account = digest(username)
    with database.write() as connection:
        _count_attempt(connection, account, address)
        user = connection.execute(select(users).where(users.c.username == username)).first()
    usable = user is not None and user.password_hash and not user.disabled
    if not _matches(user.password_hash if user and usable else _decoy(), password) or not user:
        raise Invalid(_("That name and password do not match. Try again."), "password")
    with database.write() as connection:
        connection.execute(
            delete(sign_in_attempts).where(
                sign_in_attempts.c.account == account, sign_in_attempts.c.address == address
            )
        )
    return int(user.id)


def forget_attempts(connection: Connection, username: str) -> None:
    """Ends a lock-out: the guesses were at a password that is gone."""
    theirs = sign_in_attempts.c.account == digest(username)
    connection.execute(delete(sign_in_attempts).where(theirs))


def _count_attempt(connection: Connection, account: str, address: str) -> None:
    """Counted before the check, so that guesses sent all at once are limited too."""
    now = clock.now()
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("LOCK TABLE sign_in_attempts IN EXCLUSIVE MODE")
    expired = sign_in_attempts.c.made_at < now - timedelta(minutes=WINDOW_MINUTES)
    connection.execute(delete(sign_in_attempts).where(expired))
    related = (sign_in_attempts.c.account == account) | (sign_in_attempts.c.address == address)
    recent = connection.execute(select(sign_in_attempts).where(related)).all()
    for_account = [row for row in recent if row.account == account]
    if (
        sum(row.address == address for row in for_account) >= MAX_FOR_ACCOUNT_AT_ADDRESS
        or sum(row.address == address for row in recent) >= MAX_FOR_ADDRESS
        or len(for_account) >= MAX_FOR_ACCOUNT
    ):
        raise TooManyAttempts(
            ngettext(
                "Too many wrong passwords. Wait %(count)s minute.",
                "Too many wrong passwords. Wait %(count)s minutes.",
                WINDOW_MINUTES,
            )
        )
    connection.execute(
        insert(sign_in_attempts).values(account=account, address=address, made_at=now)
    )


def _matches(password_hash: str, password: str) -> bool:
    try:
        with _hashing:
            return _hasher.verify(password_hash, password)
    except VerificationError:
        return False


@cache
def _decoy() -> str:
    """An unknown name takes as long as a wrong password."""
    return hash_new(new_secret())

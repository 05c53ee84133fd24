"""The threads that send what the queue owes. They hold no transaction while they talk SMTP."""

import logging
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import datetime

from app import clock
from app.errors import Conflict, Invalid, Unavailable
from app.language import _
from app.mail import mime_messages, queue, restore_hold, wording
from app.mail.failures import Failure, NotSent
from app.mail.mime_messages import Mailbox
from app.mail.queue import Claim, Owed
from app.mail.quotas import MAX_CONNECTIONS
from app.mail.smtp import Session
from app.mail.smtp_account import Account
from app.settings import Settings
from app.store.database import Database

POLL_SECONDS = 1.0
MAX_LANES = MAX_CONNECTIONS
# So that one slow address cannot take every lane.
LANES_FOR_ONE_ADDRESS = 6
# Seconds before the next try, by how many have failed. The last is repeated.
_PAUSES_WHEN_AWAY = range(1, 11)
_PAUSES_WHEN_REFUSED = (2, 5, 15, 30, 60)
# A few wrong passwords in a row lock a mail account.
_PAUSES_AFTER_SIGN_IN = (60, 300, 900, 1800)
# The mail server's minute does not start at quite the same instant as ours.
_RATE_SECONDS = 61
_TRIAL_WAIT_SECONDS = 20
_RENEW_SECONDS = 4
_STOP_SECONDS = 5
_TRIES_TO_SETTLE = 30

logger = logging.getLogger("snapread")


class Sender:
    """A lane is a thread with one connection, which sends until nothing is left.

    Mail servers limit connections, so there is one lane, and more only while mails are waiting.
    During an `outage` the queue is held, and one lane tries one mail after each pause.
    """

    def __init__(self, database: Database, account: Account, settings: Settings) -> None:
        self.account = account
        # The last time that mail failed whoever it was for, until it works again.
        self.outage: tuple[datetime, Failure] | None = None
        self._database, self._settings = database, settings
        self._stop, self._lock = threading.Event(), threading.Lock()
        self._waiting: list[Owed] = []
        self._taken: dict[Owed, Claim | None] = {}
        self._lanes: list[threading.Thread] = []
        self._connections = threading.BoundedSemaphore(account.quota.connections)
        self._recent: deque[float] = deque()
        self._failures = 0
        # Until then one lane goes first, so that a wrong password is tried once.
        self._signed_in = not account.password
        self._paused_until = self._renewed_at = 0.0

    @property
    def origin(self) -> str:
        return self._settings.best_known_origin()

    @contextmanager
    def running(self) -> Iterator[None]:
        thread = threading.Thread(target=self._watch, name="mail", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._stop.set()
            thread.join()
            self.wait_for_lanes(_STOP_SECONDS)

    def look(self) -> None:
        """Reads what is owed, and opens lanes for it."""
        self._renew_leases()
        with self._database.glance() as connection:
            owed = queue.owed(connection)
        with self._lock:
            self._waiting = [one for one in owed if one not in self._taken]
            busy = _by_address(self._taken)
            ready = sum(
                min(count, LANES_FOR_ONE_ADDRESS - busy[to])
                for to, count in _by_address(self._waiting).items()
            )
            self._lanes = [lane for lane in self._lanes if lane.is_alive()]
            if time.monotonic() < self._paused_until:
                return
            open_now = len(self._lanes)
            connecting = open_now - len(self._taken)
            most = self.account.quota.connections if self._signed_in and not self.outage else 1
            more = min(ready, self._allowance()) - connecting
            for _lane in range(min(more, 2 * open_now + 2, most - open_now)):
                self._lanes.append(threading.Thread(target=self._lane, name="mail", daemon=True))
                self._lanes[-1].start()

    def wait_for_lanes(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        for lane in self._lanes:
            lane.join(max(0, end - time.monotonic()))

    def send_trial(self, address: str) -> None:
        """At once and past the queue, so that the caller hears of any failure."""
        try:
            mime_messages.wire_address(address)
        except ValueError:
            raise Invalid(_("Enter one mail address, such as name@example.com."), "to") from None
        with self._database.glance() as connection:
            if restore_hold.is_held(connection):
                raise Conflict(
                    _(
                        "This is a restored copy. It sends no mail until an administrator "
                        "allows that in Admin."
                    )
                )
        with self._lock:
            has_room = self._allowance() > 0
            if has_room:
                self._recent.append(time.monotonic())
        if not (has_room and self._connections.acquire(timeout=_TRIAL_WAIT_SECONDS)):
            raise Conflict(_("Mail is going out as fast as the server allows. Try in a minute."))
        try:
            with closing(self._connect()) as session:
                session.address(address)
                session.hand_over(wording.trial(self.origin), Mailbox("", address))
        except NotSent as error:
            raise Conflict(error.failure.in_words) from None
        finally:
            self._connections.release()
        self._resume()

    def _watch(self) -> None:
        while not self._stop.is_set():
            with _logged():
                self.look()
            self._stop.wait(POLL_SECONDS)

    def _renew_leases(self) -> None:
        with self._lock:
            claims = [one for one in self._taken.values() if one]
        if not claims:
            self._renewed_at = time.monotonic()
        elif time.monotonic() - self._renewed_at > _RENEW_SECONDS:
            with self._database.write() as connection:
                queue.renew(connection, claims)
            self._renewed_at = time.monotonic()

    def _lane(self) -> None:
        """It connects before it claims, so an outage writes nothing however many mails wait."""
        with _logged(), self._connections, suppress(NotSent), closing(self._connect()) as session:
            while mail := self._take():
                try:
                    self._send(session, mail)
                finally:
                    with self._lock:
                        del self._taken[mail]
                        if self.account.quota.per_minute:
                            self._recent.append(time.monotonic())

    def _connect(self) -> Session:
        try:
            session = Session(self.account)
        except NotSent as error:
            self._hold(error.failure)
            raise
        self._signed_in = True
        # That a refusal is over shows only when a mail is taken.
        if (outage := self.outage) and not outage[1].stops_all_mail:
            self._resume()
        return session

    def _allowance(self) -> int:
        """How many more mails may start now. The caller holds the lock."""
        while self._recent and self._recent[0] < time.monotonic() - _RATE_SECONDS:
            self._recent.popleft()
        per_minute = self.account.quota.per_minute
        return per_minute - len(self._recent) - len(self._taken) if per_minute else sys.maxsize

    def _take(self) -> Owed | None:
        with self._lock:
            busy = _by_address(self._taken)
            free = (one for one in self._waiting if busy[one.address] < LANES_FOR_ONE_ADDRESS)
            mail = next(free, None)
            held = time.monotonic() < self._paused_until
            if mail is None or held or self._allowance() < 1 or self._stop.is_set():
                return None
            self._waiting.remove(mail)
            self._taken[mail] = None
            return mail

    def _send(self, session: Session, mail: Owed) -> None:
        """Raises `NotSent` if the connection is of no more use."""
        with self._database.write() as connection:
            claim = queue.claim(connection, mail)
        if claim is None:
            return
        with self._lock:
            self._taken[mail] = claim
        try:
            session.address(claim.address)
            with self._database.write() as connection:
                ready = queue.commit(connection, claim, self.origin)
            if ready:
                session.hand_over(*ready)
                self._settle(claim, None)
                self._resume()
                return
        except NotSent as error:
            self._settle(claim, error.failure)
            if error.failure.stops_all_mail:
                self._hold(error.failure)
                raise
            if not claim.failures:
                logger.warning("A mail of study %s: %s", claim.study_id, error.failure.in_words)
            if not error.failure.came_as_reply:
                raise
        session.start_afresh()

    def _settle(self, claim: Claim, failure: Failure | None) -> None:
        """Only this thread knows how it went, so it waits for a database that is away."""
        for _try in range(_TRIES_TO_SETTLE):
            with suppress(Unavailable):
                with self._database.write() as connection:
                    queue.settle(connection, claim, failure)
                return
            if self._stop.wait(POLL_SECONDS):
                return

    def _resume(self) -> None:
        with self._lock:
            self.outage, self._failures, self._paused_until = None, 0, 0.0

    def _hold(self, failure: Failure) -> None:
        with self._lock:
            if not self.outage or self.outage[1].cause != failure.cause:
                logger.warning("Mail is waiting, and will be tried again: %s", failure.in_words)
                self._failures = 0
            pauses = _pauses(failure)
            pause = pauses[min(self._failures, len(pauses) - 1)]
            self.outage, self._failures = (clock.now(), failure), self._failures + 1
            self._paused_until = time.monotonic() + pause * POLL_SECONDS


def _pauses(failure: Failure) -> Sequence[int]:
    if failure.is_about_sign_in:
        return _PAUSES_AFTER_SIGN_IN
    return _PAUSES_WHEN_REFUSED if failure.stops_all_mail else _PAUSES_WHEN_AWAY


def _by_address(mails: Iterable[Owed]) -> Counter[str]:
    return Counter(one.address for one in mails)


@contextmanager
def _logged() -> Iterator[None]:
    try:
        yield
    except Unavailable:
        # The database has logged it.
        pass
    except Exception:
        logger.exception("Sending mail failed, and will be tried again.")

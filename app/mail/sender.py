"""The threads that send what the queue owes. They hold no transaction while they talk SMTP."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime

from app import clock
from app.errors import Conflict, Invalid, Unavailable
from app.language import _
from app.mail import mime_messages, queue, restore_hold, wording
from app.mail.failures import Failure, NotSent
from app.mail.mime_messages import Mailbox
from app.mail.queue import Claim, Owed
from app.mail.smtp import Session
from app.mail.smtp_account import Account
from app.settings import Settings
from app.store.database import Database

POLL_SECONDS = 1.0
MAX_LANES = 24
# So that one slow address cannot take every lane.
LANES_FOR_ONE_ADDRESS = 6
_LONGEST_PAUSE_SECONDS = 10
_RENEW_SECONDS = 4
_STOP_SECONDS = 5
_TRIES_TO_SETTLE = 30

logger = logging.getLogger("snapread")


class Sender:
    """A lane is a thread with one connection, which sends until nothing is left.

    Mail servers limit connections, so there is one lane, and more only while mails are waiting.
    """

    def __init__(self, database: Database, account: Account, settings: Settings) -> None:
        self.account = account
        # The last time that no connection could be made, until one is.
        self.outage: tuple[datetime, Failure] | None = None
        self._database, self._settings = database, settings
        self._stop, self._lock = threading.Event(), threading.Lock()
        self._waiting: list[Owed] = []
        self._taken: dict[Owed, Claim | None] = {}
        self._lanes: list[threading.Thread] = []
        self._failed_connections = 0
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
            more = min(ready - connecting, 1 if self.outage else 2 * open_now + 2)
            for _lane in range(min(more, MAX_LANES - open_now)):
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
        try:
            with closing(Session(self.account)) as session:
                self._connected()
                session.address(address)
                session.hand_over(wording.trial(self.origin), Mailbox("", address))
        except NotSent as error:
            raise Conflict(error.failure.in_words) from None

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
        with _logged():
            try:
                session = Session(self.account)
            except NotSent as error:
                self._not_connected(error.failure)
                return
            self._connected()
            with closing(session), suppress(NotSent):
                while mail := self._take():
                    try:
                        self._send(session, mail)
                    finally:
                        with self._lock:
                            del self._taken[mail]

    def _take(self) -> Owed | None:
        with self._lock:
            busy = _by_address(self._taken)
            free = (one for one in self._waiting if busy[one.address] < LANES_FOR_ONE_ADDRESS)
            mail = next(free, None)
            if mail is None or self._stop.is_set():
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
                return
        except NotSent as error:
            self._settle(claim, error.failure)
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

    def _connected(self) -> None:
        with self._lock:
            self.outage, self._failed_connections, self._paused_until = None, 0, 0.0

    def _not_connected(self, failure: Failure) -> None:
        with self._lock:
            if not self.outage or self.outage[1].cause != failure.cause:
                logger.warning("Mail is waiting, and will be tried again: %s", failure.in_words)
            self.outage = clock.now(), failure
            self._failed_connections += 1
            pause = min(self._failed_connections, _LONGEST_PAUSE_SECONDS)
            self._paused_until = time.monotonic() + pause * POLL_SECONDS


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

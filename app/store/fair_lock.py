"""A lock that is given in the order in which it was asked for."""

import threading
from collections import deque


class FairLock:
    """With a plain lock, work in steps could take it back before a waiting tap has woken."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: deque[object] = deque()

    def acquire(self, timeout: float) -> bool:
        ticket = object()
        with self._changed:
            self._queue.append(ticket)
            if self._changed.wait_for(lambda: self._queue[0] is ticket, timeout):
                return True
            self._queue.remove(ticket)
            return False

    def release(self) -> None:
        with self._changed:
            self._queue.popleft()
            self._changed.notify_all()

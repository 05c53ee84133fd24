import time
from types import SimpleNamespace

import pytest

from app.mail import sender


@pytest.fixture
def later(monkeypatch):
    """Stops the sender's clock, and gives a function that moves it on."""
    now = [time.monotonic()]
    monkeypatch.setattr(sender, "time", SimpleNamespace(monotonic=lambda: now[0]))
    return lambda seconds: now.__setitem__(0, now[0] + seconds)

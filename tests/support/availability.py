import os

import pytest


def unavailable(reason):
    """A missing browser or PostgreSQL is a skip at home and a failure in CI."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)

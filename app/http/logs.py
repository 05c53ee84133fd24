"""Logs that hold no secret."""

import logging
import re
from typing import Any

# Shorter runs too: a link that was cut off still gives most of its secret away.
_SECRET = re.compile("[0-9a-f]{24,}")


class WithoutSecrets(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _SECRET.sub("…", super().format(record))


def configuration(*, access_log: bool) -> dict[str, Any]:
    formatter = {"()": f"{__name__}.WithoutSecrets", "fmt": "%(asctime)s %(levelname)s %(message)s"}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"plain": formatter},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {"uvicorn.access": {"level": "INFO" if access_log else "WARNING"}},
    }

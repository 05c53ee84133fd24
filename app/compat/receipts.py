"""What a `Receipt` offered in release 0001."""

from app.observations.deliveries import Receipt
from app.results.progress import size_for_tablets


def _required_n(receipt: Receipt) -> int:
    return size_for_tablets(receipt.study)


required_n = property(_required_n)

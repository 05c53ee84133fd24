"""The released package `app.results.kept`."""

from app.compat.kept import sums
from app.results import from_totals

daily, whole = sums, from_totals

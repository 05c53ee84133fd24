"""The time zones that stand after a time, as in a web form's timestamps."""

import re
from datetime import timedelta, timezone

_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "wez": 0, "wesz": 1, "cet": 1, "cest": 2,
    "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "oez": 2, "oesz": 3, "msk": 3, "wat": 1, "cat": 2,
    "sast": 2, "eat": 3, "pkt": 5, "ict": 7, "wib": 7, "wita": 8, "wit": 9, "sgt": 8, "hkt": 8,
    "pht": 8, "myt": 8, "jst": 9, "kst": 9, "awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10,
    "aedt": 11, "nzst": 12, "nzdt": 13, "brt": -3, "art": -3, "est": -5, "edt": -4, "mst": -7,
    "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
}  # fmt: skip
# Each of these is in use for several zones: CST in Chicago, Havana and Shanghai.
_AMBIGUOUS = re.compile(r"(.*[\dm.]) ?\(?(cst|cdt|ist|bst|ast|adt|gst|sst|amt)\)?", re.I)

ZONE = "|".join([r"(?:utc|gmt) ?[-+−]\d\d?(?::?\d\d)?", r"[-+]\d\d(?::?\d\d)?", *_HOURS])


def offset_of(zone: str) -> timezone | None:
    """For text that matches `ZONE`, or is empty."""
    if zone in _HOURS:
        return timezone(timedelta(hours=_HOURS[zone]))
    found = re.search(r"([-+−])(\d\d?):?(\d\d)?$", zone)
    if not found:
        return None
    offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return timezone(offset if found[1] == "+" else -offset)


def split_ambiguous(clock: str) -> tuple[str, str]:
    """The time, and the abbreviation after it if that names several zones."""
    found = _AMBIGUOUS.fullmatch(clock.strip())
    return (found[1], found[2].upper()) if found else (clock, "")

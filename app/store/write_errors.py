"""Why a file could not be written, in the reader's language."""

import errno

from app import language
from app.language import N_, _

_CAUSES: dict[int | None, str] = {
    errno.EACCES: N_("Permission denied"),
    errno.EDQUOT: N_("Disk quota exceeded"),
    errno.EEXIST: N_("File exists"),
    errno.EFBIG: N_("File too large"),
    errno.EIO: N_("Input/output error"),
    errno.ENOENT: N_("No such file or directory"),
    errno.ENOSPC: N_("No space left on device"),
    errno.ENOTDIR: N_("Not a directory"),
    errno.EPERM: N_("Operation not permitted"),
    errno.EROFS: N_("Read-only file system"),
}


def in_words(number: int | None, english: str) -> str:
    """`number` is an OSError's. A rare cause stays in the system's own words."""
    if number in _CAUSES:
        return _(_CAUSES[number])
    return language.from_english(f"{english}.").rstrip(".")


def means_no_room(error: OSError) -> bool:
    # `tempfile` tries a short write in each folder, and reports only that none would do.
    no_folder = "No usable temporary directory" in str(error)
    return no_folder or error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

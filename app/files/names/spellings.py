"""Merges the different spellings of a name, and reports what it merged."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from app.files.messages import listing, quote
from app.files.names import fold, loose, untidiness
from app.language import _, ngettext

_MOST_NOTICES = 10


class Spellings:
    """Numbers names in order of first appearance. `literal` ones differ by their punctuation.

    So do those that the study keeps apart among the names that it `has`.
    """

    def __init__(self, literal: bool = False, has: Sequence[str] = ()) -> None:
        self.names: list[str] = []
        self._literal = literal
        self._twins = {key for key, n in Counter(map(loose, set(map(fold, has)))).items() if n > 1}
        self._by_key: dict[str, int] = {}
        self._first: dict[str, int] = {}
        self._later: dict[str, int] = {}
        self._uses: Counter[str] = Counter()

    def _key(self, name: str) -> str:
        return fold(name) if self._literal or loose(name) in self._twins else loose(name)

    def place(self, name: str, times: int = 1) -> int:
        at = self._first.get(name)
        if at is not None:
            return at
        at = self._later.get(name)
        if at is None:
            at = self._by_key.setdefault(self._key(name), len(self.names))
            if at == len(self.names):
                self.names.append(name)
                self._first[name] = at
                return at
            self._later[name] = at
        self._uses[name] += times
        return at

    def settle(self, uses: Callable[[], Mapping[int, int]] = dict) -> list[str]:
        """Keeps the tidiest spelling of each name, or the commonest, and tells what was merged.

        `uses` is how often each index was used. It is called only if there is a choice to make.
        """
        variants: dict[int, list[str]] = {}
        for name, at in self._later.items():
            variants.setdefault(at, []).append(name)
        in_all, notices = uses() if variants else {}, []
        for at, later in sorted(variants.items()):
            first, others = self.names[at], sum(self._uses[name] for name in later)
            self._uses[first] = in_all.get(at, 2 * others) - others
            spellings = [first, *later]
            kept = min(spellings, key=lambda name: (untidiness(name), -self._uses[name]))
            self.names[at] = kept
            merged = listing([name for name in spellings if name != kept])
            notices.append(_("Merged %(others)s into %(name)s.", others=merged, name=quote(kept)))
        if (more := len(notices) - _MOST_NOTICES) > 0:
            notices[_MOST_NOTICES:] = [
                ngettext(
                    "Merged the spellings of %(count)s more name.",
                    "Merged the spellings of %(count)s more names.",
                    more,
                )
            ]
        return notices

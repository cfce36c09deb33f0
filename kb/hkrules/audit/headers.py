"""Which of a file's columns is which, however its header is spelled."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from hkrules.errors import UnreadableFile
from hkrules.evaluate import TOPICS
from hkrules.packs.registry import packs

HEADER_WITHIN = 30
"""How many rows of titles may stand above the header."""

_ALIASES = {
    **{
        declared.label.zh: name
        for pack in packs().values()
        for topic in pack.audited_topics()
        for name, declared in TOPICS[topic].inputs.items()
    },
    "timestamp": "time",
    "option_class": "class",
}


def squeezed(header: str) -> str:
    """`Bid Size`, `bid-size` and `bidSize` are one name."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


class Names:
    """The columns that a kind of file can have. `mapping` gives a firm's own header for any of them."""

    def __init__(self, known: Iterable[str], mapping: Mapping[str, str]) -> None:
        self.known = list(dict.fromkeys(known))
        self._mapping = {name: header for name, header in mapping.items() if name in self.known}
        self._usual = {squeezed(name): name for name in self.known}
        self._aliases = {squeezed(alias): name for alias, name in _ALIASES.items() if name in self.known}
        self._own = {squeezed(header) or header: name for name, header in self._mapping.items()}

    def score(self, cells: Sequence[str]) -> int:
        """How many of a row's cells are names of columns."""
        words = {squeezed(cell[:200]) or cell for cell in cells}
        return sum(word in self._usual or word in self._own or word in self._aliases for word in words)

    def header_among(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """The best score of any row, and the first row that has it."""
        scores = [self.score(row) for row in rows] or [0]
        return max(scores), scores.index(max(scores))

    def places(self, headers: Sequence[str], file: str) -> dict[str, int]:
        """The position of each known column. A firm's own name comes before the usual one, and that before an alias."""
        found: dict[str, int] = {}
        for spellings in (self._own, self._usual, self._aliases):
            settled = dict(found)
            for place, header in enumerate(headers):
                name = spellings.get(squeezed(header) or header)
                if name is None or name in settled or place in settled.values():
                    continue
                if name in found:
                    raise UnreadableFile(f"{file} has two columns for {name}: {headers[found[name]]!r} and {header!r}")
                found[name] = place
        return found

    def unrecognised(self, file: str, first_row: Sequence[str]) -> UnreadableFile:
        shown = ", ".join(first_row)
        return UnreadableFile(
            f"{file} has no header with columns such as {', '.join(self.known[:6])} (it begins {shown[:80]!r}); "
            "give your own names with --map NAME=HEADER"
        )

"""Which of a file's columns is which, however its header is spelled."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from hkrules.errors import BadInput, UnreadableFile
from hkrules.evaluate import TOPICS
from hkrules.evaluate.inputs import nearest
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


def by_name(pairs: Mapping[str, str] | None, known: Iterable[str], option: str) -> dict[str, str]:
    """What `--map` or `--set` gave, under the usual spelling of each column."""
    names = {squeezed(name): name for name in known}
    for name in pairs or ():
        if squeezed(name) not in names:
            raise BadInput(
                f"--{option} has no column {name[:60]!r}, which goes before the =; {nearest(name, names.values())}"
            )
    return {names[squeezed(name)]: value for name, value in (pairs or {}).items()}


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
        """The best score of any row, and the first row that has it. If none scores, the first of the fullest rows."""
        scores = [self.score(row) for row in rows] or [0]
        ranks = scores if any(scores) else [sum(bool(cell.strip()) for cell in row) for row in rows] or [0]
        return max(scores), ranks.index(max(ranks))

    def require_any(self, headers: Sequence[str], file: str) -> None:
        if not self.score(headers):
            raise UnreadableFile(
                f"{file} has no header with columns such as {', '.join(self.known[:6])} "
                f"(it has {', '.join(headers)[:80]!r}); give your own names with --map NAME=HEADER"
            )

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

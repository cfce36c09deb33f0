"""Finds the provisions with figures that speak of the same thing as a passage which does not cite them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from hkrules.link.qualifying.changes import words_in
from hkrules.link.qualifying.passages import Passage, is_title
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

_HAN = re.compile(r"[\u3400-\u9fff]+")
_GENERAL = words_in(
    "not no or may by with as it this which who than more less least within day month year person such other all if"
    " where when after before until reduced increased extended changed instead apply applies effect rule"
)
_STEM = 6
_COMMON = 0.3
"""A word that is in more of a document's figures than this share tells none of them apart."""
_FEW = 6
_MOST = 5
"""A passage that fits more provisions equally well is about none of them."""


def stems(text: str) -> set[str]:
    """The beginnings of its English words, and its pairs of Chinese characters."""
    pairs = {run[at : at + 2] for run in _HAN.findall(text) for at in range(len(run) - 1)}
    return pairs | {word.removesuffix("e")[:_STEM] for word in words_in(text) - _GENERAL if word.isascii()}


def has_figure(clause: Clause) -> bool:
    cells = (cell for row in clause.table.rows for cell in row.cells) if clause.table else ()
    return any(statement.limits for statement in clause.statements) or any(c.formula is not None for c in cells)


def _kind(unit: str) -> str:
    if unit.endswith("day") or unit in ("week", "month", "year", "hour"):
        return "period"
    return "money" if unit == "dollar" or unit.isupper() else unit


class Subjects:
    """The clauses of one document that have a limit or a table of figures, by their words."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._holding: dict[str, list[int]] = defaultdict(list)
        self._actors: set[str] = set()
        figured = [clause for clause in document.clauses if has_figure(clause)]
        for clause in figured:
            above = [
                holder.text for holder in document.lineage(clause)[1:2] if is_title(holder) or not clause.statements
            ]
            self._actors |= {stem for s in clause.statements if s.actor for stem in stems(fold(s.actor.text))}
            for stem in stems(fold(" ".join([clause.text, *above]))):
                self._holding[stem].append(clause.position)
        self._most = max(_FEW, _COMMON * len(figured))

    def like(self, passage: Passage, share: float) -> Iterator[Clause]:
        """Those with the most of a passage's words, if that is `share` of them and more than a party's name."""
        said = stems(passage.masked)
        units = {_kind(figure.unit) for figure in passage.figures} - {"", "times"}
        telling = [stem for stem in said if 0 < len(self._holding.get(stem, ())) <= self._most]
        counts = Counter(position for stem in telling for position in self._holding[stem])
        beyond_parties = {position for stem in set(telling) - self._actors for position in self._holding[stem]}
        common = sum(len(self._holding.get(stem, ())) > self._most for stem in said)
        fitting = {}
        for position, count in counts.items():
            clause = self.document.clauses[position]
            alike = units & {_kind(quantity.unit) for quantity in clause.quantities}
            enough = count + common >= max(share * len(said), 2 - bool(alike))
            if enough and position in beyond_parties and clause is not passage.clause and (alike or not units):
                fitting[position] = count
        best = [position for position, count in fitting.items() if count == max(fitting.values())]
        return (self.document.clauses[position] for position in best if len(best) <= _MOST)

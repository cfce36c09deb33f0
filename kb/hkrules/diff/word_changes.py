"""Two wordings compared: by word in English, by character in Chinese, and never by how the file was saved."""

import re
from difflib import SequenceMatcher

from hkrules.diff.changes import Piece
from hkrules.read.folding import HAN, fold
from hkrules.store.tracked_findings import bare

_TOKEN = re.compile(rf"(\d+(?:[.,]\d+)*|[^\W\d{HAN}]+(?:'[a-z]+)?|\S)\s*")
_WORD = re.compile(rf"(?=([{HAN}]{{2}}))|(\d+(?:[.,]\d+)*|[a-z]+|[{HAN}])")
_MOST_TOKENS = 2000
"""Past this, the matcher passes over the commonest tokens, as its time grows with the square of their number."""


def wording(text: str) -> str:
    """What must differ for two texts to count as different."""
    return bare(fold(text))


def vocabulary(text: str) -> frozenset[str]:
    """Its words, and its pairs of Chinese characters."""
    return frozenset(pair or word for pair, word in _WORD.findall(fold(text).lower()))


def likeness(one: frozenset[str], other: frozenset[str]) -> float:
    """From 0 to 1."""
    return 2 * len(one & other) / (len(one) + len(other)) if one or other else 0.0


def redline(old: str, new: str) -> list[Piece]:
    """The `same` and `insert` pieces make up the new text."""
    if wording(old) == wording(new):
        return [Piece("same", new)] if new else []
    (old_keys, old_starts), (new_keys, new_starts) = _tokens(old), _tokens(new)
    pieces: list[Piece] = []
    done = 0
    for a, b, c, d in _edits(old_keys, new_keys):
        deleted, inserted = old[old_starts[a] : old_starts[b]], new[new_starts[c] : new_starts[d]]
        if wording(deleted) == wording(inserted):
            continue
        if deleted and inserted:  # the space after a replacement is no part of it
            deleted, inserted = deleted.rstrip(), inserted.rstrip()
        before = new[done : new_starts[c]]
        if deleted and old[: old_starts[a]].endswith(" ") and before and not before.endswith(" "):
            deleted = " " + deleted
        pieces += [Piece("same", before), Piece("delete", deleted), Piece("insert", inserted)]
        done = new_starts[c] + len(inserted)
    return [piece for piece in (*pieces, Piece("same", new[done:])) if piece.text]


def _tokens(text: str) -> tuple[list[str], list[int]]:
    """Each token as it is compared, and where each starts, with the end of the text last."""
    found = list(_TOKEN.finditer(fold(text)))
    return [bare(token[1]) for token in found], [*(token.start() for token in found), len(text)]


def _edits(old: list[str], new: list[str]) -> list[tuple[int, int, int, int]]:
    """Ranges of the old tokens and of those that replace them."""
    matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _MOST_TOKENS)
    edits: list[tuple[int, int, int, int]] = []
    for op, a, b, c, d in matcher.get_opcodes():
        if op == "equal":
            continue
        # One word that two rewordings happen to share only chops the redline up.
        if edits and a - edits[-1][1] == 1 and min(_size(edits[-1]), _size((a, b, c, d))) > 1:
            a, _, c, _ = edits.pop()
        edits.append((a, b, c, d))
    return edits


def _size(edit: tuple[int, int, int, int]) -> int:
    return max(edit[1] - edit[0], edit[3] - edit[2])

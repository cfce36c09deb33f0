"""Closes the spaces that a converter put inside words, going by how the same text spells them elsewhere."""

import re
from collections import Counter

from hkrules.model.text import Repair
from hkrules.read.inline_markup import WORD_JOINER
from hkrules.read.sheet import Sheet

_WORD = re.compile(r"(?<![\w’'])[A-Za-z]+")
_HYPHENATED = re.compile(r"[A-Za-z]+-[A-Za-z]+")
_SPACED = re.compile(r"(?<![\w’'(])([A-Za-z]+)(?= (-[A-Za-z]+|[a-z]+)\b(?!\. ?\d))")
_FEWEST = 10
"""With fewer than this, the file has no such habit, and each may be two words that are rarely used."""


def mend_broken_words(sheet: Sheet) -> None:
    """The two halves of "sub ject" are one word when "subject" stands elsewhere, and one half never stands alone."""
    text = sheet.text
    lower = text.lower()
    words = Counter(_WORD.findall(lower) + _HYPHENATED.findall(lower))
    pairs = [(match, match[1].lower(), match[2].lower()) for match in _SPACED.finditer(text)]
    pairs = [(match, first, second) for match, first, second in pairs if words[first + second] > 1]
    in_pairs = Counter(half for _, *halves in pairs for half in halves)

    def is_broken(first: str, second: str) -> bool:
        if second[0] == "-" or (len(second) == 1 and second != "a") or (len(first) == 1 and first not in "ai"):
            return True
        if len(second) > 2 and (first == "a" or words[first] > in_pairs[first] + _FEWEST):
            return False  # "a long" is not "along", however rare "long" is
        return words[first] == in_pairs[first] or words[second] == in_pairs[second]

    broken = [match for match, first, second in pairs if is_broken(first, second)]
    for match in broken if len(broken) >= _FEWEST else ():
        sheet.overwrite(match.end(), WORD_JOINER)
        span = match.start(), match.end(2)
        sheet.repairs.append(Repair("broken-word", "Closed a space inside a word", span, match[1] + match[2]))

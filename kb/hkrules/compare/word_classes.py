"""The qualifiers and contrasts of `corpus/word-classes.toml`."""

import re
import tomllib
from collections import defaultdict
from functools import cache
from itertools import product

from hkrules.link.lexicon import stem
from hkrules.read.folding import fold
from hkrules.resources import data_path

_INFLECTION = re.compile("(?:ie[sd]|e[sd]|ing|s|ly)$")


class WordClasses:
    """Its words are English stems and folded Chinese, as a `Token` has them."""

    def __init__(self, qualifiers: list[str], contrasts: list[list[str]]) -> None:
        self.pairs: set[tuple[str, str]] = set()
        """Each English word with each Chinese word of its entry."""
        self.qualifiers = {word for entry in qualifiers for word in entry.split()}
        """These are as they are written, since "personally" is a qualifier and "person" is not."""
        for entry in qualifiers:
            self._read(entry)
        self._sets: dict[str, set[int]] = defaultdict(set)
        self._forms: set[str] = set()
        for index, entries in enumerate(contrasts):
            for entry in entries:
                for word in self._read(entry):
                    self._sets[word].add(index)
                self._forms.update(entry.split())

    def contrast(self, en: str, zh: str) -> bool:
        """Whether two words are different members of one set."""
        related = en in self._sets and zh in self._sets and not self._sets[en].isdisjoint(self._sets[zh])
        return related and (en, zh) not in self.pairs

    def is_form(self, word: str) -> bool:
        """Whether an English word is a listed one, or only shares its stem, as "employed" does with "employer"."""
        base = _INFLECTION.sub("", word)
        return not self._forms.isdisjoint((word, base, base + "e", base + "y", base[:-1]))

    def _read(self, entry: str) -> list[str]:
        english, chinese = entry.split(" = ")
        en, zh = [stem(word) for word in english.split()], chinese.split()
        self.pairs.update(product(en, zh))
        return en + zh


@cache
def word_classes() -> WordClasses:
    return WordClasses(**tomllib.loads(fold(data_path("corpus", "word-classes.toml").read_text(encoding="utf-8"))))

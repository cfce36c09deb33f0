"""What traders call companies and products, from corpus/hkex/trader-names.toml."""

import re
import tomllib
from functools import cache

from hkrules.ask.vocabulary import listed_words, normal
from hkrules.read.folding import fold
from hkrules.resources import data_path


class TraderNames:
    def __init__(self) -> None:
        data = tomllib.loads(fold(data_path("corpus", "hkex", "trader-names.toml").read_text(encoding="utf-8")))
        self.companies = _any_of(listed_words(data["companies"]))
        self._product_words = {
            normal(name): words for words, names in data["product_words"].items() for name in listed_words(names)
        }
        self._product_names = _any_of(list(self._product_words))

    def in_table_words(self, text: str) -> str:
        """The text with traders' names for products put as an English table has them."""
        return self._product_names.sub(lambda name: f" {self._product_words[name[0]]} ", text)


@cache
def trader_names() -> TraderNames:
    return TraderNames()


def _any_of(names: list[str]) -> re.Pattern[str]:
    longest_first = sorted(map(normal, names), key=len, reverse=True)
    return re.compile(
        "|".join(rf"(?<![a-z]){re.escape(name)}(?![a-z])" if name.isascii() else name for name in longest_first)
    )

"""The words of corpus/hkex/subjects.toml, ready to match."""

import re
import tomllib
from functools import cache
from typing import NamedTuple

from hkrules.resources import data_path

Pattern = re.Pattern[str]


class Market(NamedTuple):
    documents: list[str]
    names: Pattern
    home: Pattern


class Figure(NamedTuple):
    named: Pattern
    unit: str
    fact: str


def _compiled(pattern: str) -> Pattern:
    return re.compile(pattern.replace("\n", ""), re.IGNORECASE)


class Words:
    def __init__(self) -> None:
        table = tomllib.loads(data_path("corpus", "hkex", "subjects.toml").read_text(encoding="utf-8"))
        self.duties, self.cases, self.maker = (_compiled(table[name]) for name in ("duties", "cases", "maker"))
        self.no_market, self.other_markets = _compiled(table["no_market"]), _compiled(table["other_markets"])
        self.narrower, self.ends_duties = _compiled(table["narrower"]), _compiled(table["ends_duties"])
        self.duty_subjects: list[str] = table["duty_subjects"]
        self.party = _compiled(table["party"])
        self.plain = _compiled(table["plain"]["words"])
        self.markets = [
            Market(entry["documents"], _compiled(entry["names"]), _compiled(entry["home"]))
            for entry in table["markets"].values()
        ]
        self.products = {id: _compiled(pattern) for id, pattern in table["products"].items()}
        self.about = {tuple(subjects.split()): _compiled(pattern) for subjects, pattern in table["about"].items()}
        self.figures = {
            subject: Figure(_compiled(entry["named"]), entry.get("unit", ""), entry.get("fact", ""))
            for subject, entry in table["figures"].items()
        }

    def market_of(self, document: str) -> Market | None:
        return next((market for market in self.markets if document in market.documents), None)

    def subjects_in(self, text: str) -> set[str]:
        return {subject for subjects, pattern in self.about.items() if pattern.search(text) for subject in subjects}


words = cache(Words)

"""Who can keep a checklist: each party that some duty reaches, under its English and its Chinese name."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from hkrules.link.glossary import Entry
from hkrules.link.party_names import party_key
from hkrules.model import Lang
from hkrules.store.register_rows import ListedObligation


class Party(NamedTuple):
    en: str
    zh: str
    """Either is "" where no duty names the party in that language."""

    def name(self, lang: Lang) -> str:
        return (self.zh or self.en) if lang == "zh" else (self.en or self.zh)

    @property
    def keys(self) -> set[str]:
        return {party_key(name) for name in self if name}


def find_parties(duties: list[ListedObligation], glossary: Iterable[Entry]) -> dict[str, Party]:
    """By the `party_key` of each name. Two names are one party if the glossary says so, or twin duties mostly do."""
    names: dict[Lang, dict[str, str]] = {"en": {}, "zh": {}}
    for duty in duties:
        for key, reach in duty.parties.items():
            names[duty.lang].setdefault(key, reach.party)
    stated = [(party_key(entry.en), party_key(zh)) for entry in glossary for zh in entry.zh]
    found: dict[str, Party] = {}
    for en, zh in (*stated, *_usual_twins(duties)):
        if en in names["en"] and zh in names["zh"] and not (en in found or zh in found):
            found[en] = found[zh] = Party(names["en"][en], names["zh"][zh])
    alone = {key: Party(name, "") for key, name in names["en"].items()}
    return {key: Party("", name) for key, name in names["zh"].items()} | alone | found


def _usual_twins(duties: list[ListedObligation]) -> list[tuple[str, str]]:
    """The pairs of actors that stand together in more than half of the twin duties of each."""
    actors = {duty.id: party_key(duty.actor) for duty in duties if duty.twin and duty.actor}
    pairs = Counter((actors[d.id], actors[d.twin]) for d in duties if d.lang == "en" and d.twin in actors and d.actor)
    uses = Counter(name for pair in pairs.elements() for name in pair)
    return [pair for pair, count in pairs.most_common() if all(2 * count > uses[name] for name in pair)]

"""The modal words of a sentence, and what one language's reader makes of the words around them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from hkrules.model import Lang, Span
from hkrules.model.meaning import Modality
from hkrules.parse.figures import scanner
from hkrules.parse.scanner import Phrase

_CUES = {
    "en": re.compile(
        r"(?a:\b)(?=[smwnirahdSMN])(?:[Ss]hall|SHALL|[Mm]ust|MUST|[Mm]ay|MAY|will|[Nn]eeds? not|reserves? the"
        r"|do(?:es)? not (?:need|have) to|ha(?:s|ve)(?= (?:\w+ ){1,2}(?:duty|obligation|discretion|power|right) to)"
        r"|(?:is|are|remains?)(?= (?:\w+ ){0,2}(?:required|oblig|bound|under|permitted|allowed|empowered|free|liberty"
        r"|entitled|prohibited|barred|precluded|forbidden|exempt|excused|relieved)))\b"
    ),
    "zh": re.compile(
        r"[須應得可]|[無毋不][需庸]|[務不]必|責任|義務|[有無]權|禁止|嚴禁|不[准準許]|將[由被予]|免[予除於]"
    ),
}
_REACH = {"en": 0, "zh": 3}
_MODALITIES: dict[str, Modality] = {
    "must": "must",
    "must_not": "must-not",
    "may": "may",
    "need_not": "need-not",
    "entitled": "entitled",
}


class Modal(NamedTuple):
    modality: Modality
    start: int
    end: int
    firm: bool
    """It has "shall", "must" or the like, which a subordinate clause seldom does."""
    forecast: bool
    """It is a plain "will"."""


@dataclass(slots=True)
class Sentence:
    """A sentence's place in a clause. `text` is the clause as the grammar reads it, with its asides blanked."""

    original: str
    text: str
    start: int
    end: int
    earlier_actor: str = ""
    """Who acted last in the clause, or in its lead-in: what a pronoun or a missing subject falls back on."""
    continues: bool = False
    """It opens with the verb that a lead-in's modal is waiting for."""

    def words(self, span: Span) -> str:
        return self.original[span[0] : span[1]].strip(" ,;:.，；：。、-—")


def modals(text: str, lang: Lang) -> list[Modal]:
    """The modal phrases in prepared text that can bind someone."""
    phrases = scanner(lang, "modal").around(text, _CUES[lang], _REACH[lang])
    return [_modal(found) for found in phrases if isinstance(found, Phrase) and found.rule != "statement"]


def _modal(phrase: Phrase) -> Modal:
    types = {word.type for word in phrase.words}
    modality = _MODALITIES.get(phrase.rule) or ("must-not" if "NOT" in types else "must")
    return Modal(modality, *phrase.span, firm=bool(types & {"SHALL", "MUST"}), forecast=phrase.rule == "forecast")

"""The register's rows: each duty among a clause's statements, as an `Obligation`."""

from collections.abc import Iterable

from hkrules.model import Lang
from hkrules.model.condition import Condition, words_of
from hkrules.model.meaning import Obligation
from hkrules.model.text import Clause


def obligations(clause: Clause, lang: Lang) -> list[Obligation]:
    return [
        Obligation(
            found.actor.text if found.actor else "",
            found.modality,
            ("" if lang == "zh" else " ").join(words.text for words in found.action),
            found.span,
            found.marker.span if found.marker and found.marker.position == clause.position else None,
            _quoted(found.when),
            _quoted(found.unless),
            found.discretion,
        )
        for found in clause.statements
        if found.kind == "duty" and found.modality
    ]


def _quoted(conditions: Iterable[Condition]) -> list[str]:
    return list(dict.fromkeys(words.text for condition in conditions for words in words_of(condition)))

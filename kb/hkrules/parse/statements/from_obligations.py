"""Statements made from the word-pattern readers' obligations, for a language that has no sentence grammar."""

from hkrules.model.statement import Statement
from hkrules.model.text import Clause, Document
from hkrules.model.words import Words
from hkrules.parse.obligations import read_obligations


def read_by_patterns(document: Document) -> None:
    read_obligations(document)
    for clause in document.clauses:
        near = document.lineage(clause)[:3]
        clause.statements = [
            Statement(
                "duty",
                duty.span,
                duty.modality,
                duty.marker and Words(clause.words(duty.marker), duty.marker, clause.position),
                next(iter(_found(near, duty.actor)), None),
                action=_found(near, *duty.action.replace("：", ": ").split(": ")),
                when=[*_found(near, *duty.conditions)],
                unless=[*_found(near, *duty.exceptions)],
            )
            for duty in clause.obligations
        ]


def _found(clauses: list[Clause], *texts: str) -> list[Words]:
    holders = ((text, next((c for c in clauses if text and text in c.text), None)) for text in texts)
    return [Words(text, (at := c.text.index(text), at + len(text)), c.position) for text, c in holders if c]

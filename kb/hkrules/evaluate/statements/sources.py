"""The words that a step rests on."""

from hkrules.evaluate.provision import Provision
from hkrules.evaluate.statements.cases import Case
from hkrules.model.rules import Rule
from hkrules.model.text import Document
from hkrules.model.words import Words
from hkrules.parse.sentences import sentences


def sentence_of(document: Document, words: Words) -> Provision:
    """The whole sentence, or item, in which some words stand."""
    clause, (start, end) = document.clauses[words.position], words.span
    spans = [(a, b) for a, b in sentences(clause.text, document.lang) if a < end and start < b] or [words.span]
    return Provision(document, clause, Rule("rule", (spans[0][0], spans[-1][1])))


def source_of(document: Document, case: Case) -> Provision:
    return sentence_of(
        document, case.limit.words if case.limit else Words("", case.statement.span, case.clause.position)
    )

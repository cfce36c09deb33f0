"""Sentences to statements, by a sentence grammar for each language."""

from hkrules.model.text import Document
from hkrules.parse.statements import chinese, english
from hkrules.parse.statements.lists import ListReader
from hkrules.parse.statements.obligation_view import obligations


def read_statements(document: Document) -> None:
    """Fill each clause's `statements`, as yet without limits, and its `obligations`."""
    ListReader(document, (english if document.lang == "en" else chinese).read_sentence).read()
    for clause in document.clauses:
        clause.obligations = obligations(clause, document.lang)

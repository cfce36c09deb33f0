"""Executable provisions: table cells in any document, and rules in the documents that topics rest on."""

from hkrules.grammar.provisions.cells import CellReader
from hkrules.model.text import Document
from hkrules.read.folding import fold
from hkrules.structure.known import known_documents


def read_provisions(document: Document) -> None:
    """Fill the document's table cells and rules."""
    if document.id in known_documents():
        from hkrules.grammar.provisions.document import DocumentReader

        DocumentReader(document).read()
        return
    for clause in document.clauses:
        if clause.table:
            CellReader(fold(clause.text), document.lang).read_table(clause)

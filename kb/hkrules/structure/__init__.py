"""Blocks to documents and their clause trees."""

from dataclasses import replace

from hkrules.model.text import Document, Source

__all__ = ["documents"]


def documents(source: Source) -> list[Document]:
    """The documents in a source, each with its id, language, clauses and repairs."""
    # Imported here so that `hkrules.structure.known` costs nothing to those who only answer questions.
    from hkrules.structure.bilingual import by_language, trace_back
    from hkrules.structure.split import split_documents

    found = []
    for copy in by_language(source.text):
        for document in split_documents(replace(source, text=copy.text, repairs=[])):
            trace_back(document, copy, source)
            found.append(document)
    return found or split_documents(source)

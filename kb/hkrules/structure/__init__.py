"""Blocks to documents and their clause trees."""

from hkrules.model.text import Document, Source

__all__ = ["documents"]


def documents(source: Source) -> list[Document]:
    """The documents in a source, each with its id, language, clauses and repairs."""
    # Imported here so that `hkrules.structure.known` costs nothing to those who only answer questions.
    from hkrules.structure.split import split_documents

    return split_documents(source)

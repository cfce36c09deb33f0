"""Cross-references, read from one document alone."""

from hkrules.model.text import Document


def read_references(document: Document) -> None:
    """Fill each clause's `references`."""

"""References to their targets, terms to their definitions, and English clauses to their Chinese twins."""

from hkrules.model.text import Document


def link(documents: list[Document]) -> None:
    """Resolve every reference and term use across the loaded documents."""

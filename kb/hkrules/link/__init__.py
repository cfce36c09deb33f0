"""References to their targets, terms to their definitions, provisions to what qualifies them, English to Chinese."""

from hkrules.model.text import Document


def link(documents: list[Document]) -> None:
    """Resolve every reference, term use and qualification across these documents, replacing the last result."""
    # Imported here so that pairing twins does not load the grammar.
    from hkrules.link.document_names import Library
    from hkrules.link.qualifying import qualify
    from hkrules.link.targets import resolve_references
    from hkrules.link.terms import Vocabulary

    library = Library(documents)
    for outline in library.outlines:
        resolve_references(outline, library)
        vocabulary = Vocabulary(outline.document, library)
        for clause in outline.document.clauses:
            clause.terms = list(vocabulary.uses(clause)).copy()  # A copy has no room to spare.
    qualify(library)

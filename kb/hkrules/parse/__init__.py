"""The parse stage: from the words of each clause to a language-neutral model of what they say."""

from hkrules.model.text import Document
from hkrules.packs.registry import packs


def annotate(document: Document) -> None:
    """Fill every clause with its references, definitions, quantities, statements, limits and executable rules."""
    # Imported here so that reading one numeral, which answering needs, does not load Lark.
    from hkrules.parse.definitions import read_definitions
    from hkrules.parse.limits import read_limits
    from hkrules.parse.quantities import read_quantities
    from hkrules.parse.references import read_references
    from hkrules.parse.statements import read_statements

    read_references(document)
    read_definitions(document)
    figures = read_quantities(document)
    read_statements(document)
    read_limits(document, figures)
    _read_rules(document)


def _read_rules(document: Document) -> None:
    """A pack reads the rules of its own documents. In any other, the table cells are executable."""
    from hkrules.parse.formulas.cells import read_tables

    if not any(pack.read_rules(document) for pack in packs().values()):
        read_tables(document)

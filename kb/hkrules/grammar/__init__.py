"""The grammar stage: from the words of each clause to a language-neutral model of what they say."""

from hkrules.model.text import Document


def annotate(document: Document) -> None:
    """Fill every clause with its references, definitions, quantities, obligations and executable rules."""
    # Imported here so that reading one numeral, which answering needs, does not load Lark.
    from hkrules.grammar.definitions import read_definitions
    from hkrules.grammar.obligations import read_obligations
    from hkrules.grammar.provisions import read_provisions
    from hkrules.grammar.quantities import read_quantities
    from hkrules.grammar.references import read_references

    read_references(document)
    read_definitions(document)
    read_quantities(document)
    read_obligations(document)
    read_provisions(document)

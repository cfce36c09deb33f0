"""The grammar stage: from the words of each clause to a language-neutral model of what they say."""

from collections.abc import Callable

from hkrules.model.text import Document


def annotate(document: Document, before_each: Callable[[Document], None] | None = None) -> None:
    """Fill every clause with its references, definitions, quantities, obligations and executable rules.

    `before_each` is called ahead of each of those five passes.
    """
    # Imported here so that reading one numeral, which answering needs, does not load Lark.
    from hkrules.grammar.definitions import read_definitions
    from hkrules.grammar.obligations import read_obligations
    from hkrules.grammar.provisions import read_provisions
    from hkrules.grammar.quantities import read_quantities
    from hkrules.grammar.references import read_references

    for read in (read_references, read_definitions, read_quantities, read_obligations, read_provisions):
        if before_each:
            before_each(document)
        read(document)

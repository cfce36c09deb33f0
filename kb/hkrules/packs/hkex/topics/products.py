"""Finds the row for a product that is named in full or by a short name."""

import re

from hkrules.errors import BadInput

_SYNONYMS = (
    (r"hang seng china enterprises", "hscei"),
    (r"hang seng", "hsi"),
    (r"vhsi", "hsi volatility"),
    (r"&", " and "),
)
_FILLER = {"index", "future", "contract", "the", "and"}
_FAMILIES = {"hsi", "hscei", "mini"}
"""These alone name a flagship contract, never a row that happens to begin with them."""


def _words(name: str) -> list[str]:
    name = name.lower()
    for pattern, usual in _SYNONYMS:
        name = name.replace(pattern, usual)
    return [word.removesuffix("s") for word in re.findall(r"\w+", name)]


def product_named(name: str, products: list[str]) -> str | None:
    """The product that a name stands for, or None. A name that fits several is an error."""
    words = _words(name)
    wanted = set(words) - _FILLER
    known = {product: set(_words(product)) - _FILLER for product in products}
    found = [product for product, own in known.items() if own == wanted]
    is_full_name = bool(wanted & _FAMILIES) and {"index", "future"} <= set(words)
    if not found and wanted - _FAMILIES and not is_full_name:
        found = [product for product, own in known.items() if wanted <= own]
    if len(found) > 1:
        raise BadInput(f"product {name[:60]!r} could be any of: {'; '.join(found)}")
    return found[0] if found else None

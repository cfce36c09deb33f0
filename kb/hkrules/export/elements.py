"""Building XML from users' text."""

from lxml import etree

from hkrules.export.characters import portable

Element = etree._Element
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def add(parent: Element, tag: str, text: str = "", attributes: dict[str, str] | None = None) -> Element:
    """A new last child, in its parent's namespace."""
    name = etree.QName(etree.QName(parent).namespace, tag)
    child = etree.SubElement(parent, name, {key: portable(value) for key, value in (attributes or {}).items()})
    child.text = portable(text) or None
    return child


def serialised(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)

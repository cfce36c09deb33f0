"""A document as Akoma Ntoso 3.0, with its hierarchy, tables, definitions and references."""

import datetime
import re
from collections import Counter, defaultdict
from itertools import takewhile

from lxml import etree

from hkrules.export.characters import portable
from hkrules.export.elements import Element, add, serialised
from hkrules.model import Span
from hkrules.model.text import Clause, Document, Table
from hkrules.read.markers import leading_marker
from hkrules.store.catalogue import RESTATEMENT

_NAMESPACE = "http://docs.oasis-open.org/legaldocml/ns/akn/3.0"
_LANGUAGES = {"en": "eng", "zh": "zho"}
_LEVELS = ("section", "subsection", "paragraph", "subparagraph", "point")
_PARTS = {"book", "part", "chapter", "division", "subdivision"}
_PREFIXES = {
    "section": "sec",
    "subsection": "subsec",
    "paragraph": "para",
    "subparagraph": "subpara",
    "chapter": "chp",
    "division": "dvs",
    "subdivision": "subdvs",
}


def to_akoma_ntoso(document: Document, date: str = "") -> bytes:
    """`date` is that of the edition, if it has one; an undated text is given today's, named as the day of export."""
    root = etree.Element(f"{{{_NAMESPACE}}}akomaNtoso", nsmap={None: _NAMESPACE})  # type: ignore[dict-item]
    act = add(root, "act", "", {"name": "rules"})
    _identify(add(act, "meta"), document, date)
    preface = add(act, "preface")
    add(add(preface, "longTitle"), "p", document.title)
    if document.restatement:
        add(preface, "p", RESTATEMENT[document.lang], {"class": "notice"})
    _Body(document).fill(add(act, "body"))
    return serialised(root)


def _identify(meta: Element, document: Document, date: str) -> None:
    day = date or datetime.date.today().isoformat()
    number = re.sub(r"[^a-z0-9]+", "-", document.id.lower().encode("punycode").decode()).strip("-") or "rules"
    work = f"/akn/hk/act/{day[:4]}/{number}"
    expression = f"{work}/{_LANGUAGES[document.lang]}@{day}"
    identification = add(meta, "identification", "", {"source": "#hkrules"})
    for level, uri in (("Work", work), ("Expression", expression), ("Manifestation", expression)):
        frbr = add(identification, f"FRBR{level}")
        add(frbr, "FRBRthis", "", {"value": f"{uri}/!main"})
        add(frbr, "FRBRuri", "", {"value": uri})
        if level == "Work":
            add(frbr, "FRBRalias", "", {"name": "title", "value": document.title})
        add(frbr, "FRBRdate", "", {"date": day, "name": "edition" if date else "export"})
        add(frbr, "FRBRauthor", "", {"href": "#hkrules" if level == "Manifestation" or document.restatement else ""})
        if level == "Work":
            add(frbr, "FRBRcountry", "", {"value": "hk"})
            add(frbr, "FRBRnumber", "", {"value": number})
        elif level == "Expression":
            add(frbr, "FRBRlanguage", "", {"language": _LANGUAGES[document.lang]})
    maker = {"eId": "hkrules", "href": "/ontology/organization/hkrules", "showAs": "hkrules"}
    add(add(meta, "references", "", {"source": "#hkrules"}), "TLCOrganization", "", maker)


class _Body:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._children: defaultdict[int | None, list[Clause]] = defaultdict(list)
        for clause in document.clauses:
            if clause.kind != "contents":
                self._children[clause.parent].append(clause)
        self._taken: Counter[str] = Counter()
        self._ids: dict[str, str] = {}
        self._links: list[tuple[Element, str]] = []

    def fill(self, body: Element) -> None:
        for clause in self._children[None]:
            self._container(body, clause, "", 0)
        if not len(body):
            add(body, "hcontainer", "", {"name": "empty", "eId": "hcontainer_1"})
        for link, target in self._links:
            link.set("href", f"#{self._ids[target]}" if target in self._ids else f"hkrules:{portable(target)}")

    def _is_block(self, clause: Clause) -> bool:
        return clause.kind in ("paragraph", "definition", "table") and clause.position not in self._children

    def _container(self, parent: Element, clause: Clause, prefix: str, depth: int) -> None:
        tag = _tag(clause, depth)
        id = self._new_id(prefix if depth else "", tag, clause)
        element = add(parent, tag, "", {"eId": id, **({"name": clause.kind} if tag == "hcontainer" else {})})
        if clause.label and clause.kind in ("clause", "part", "heading"):
            self._ids.setdefault(self._document.cite(clause), id)
        if clause.number:
            add(element, "num", clause.number)
        is_title = clause.titled or clause.kind in ("part", "heading")
        if is_title and clause.text:
            add(element, "heading", clause.text)
        children = self._children.get(clause.position, [])
        opening = list(takewhile(self._is_block, children))
        rest = children[len(opening) :]
        closing = list(takewhile(self._is_block, reversed(rest)))[::-1]
        own = [clause] if clause.text and not is_title else []
        self._blocks(element, "intro" if rest else "content", [*own, *opening])
        for child in rest[: len(rest) - len(closing)]:
            self._container(element, child, id, depth + (depth > 0 or clause.kind not in ("part", "heading")))
        self._blocks(element, "wrapUp", closing)

    def _new_id(self, prefix: str, tag: str, clause: Clause) -> str:
        """Built from the parent's and the number, as the standard's naming convention has it."""
        marker = leading_marker(clause.number) if clause.kind == "part" else None
        own = clause.label.rpartition("(")[2] if clause.kind == "clause" else marker.value if marker else ""
        number = re.sub(r"[^A-Za-z0-9]+", "-", own).strip("-")
        id = f"{prefix}{'__' * bool(prefix)}{_PREFIXES.get(tag, tag)}{'_' * bool(number)}{number}"
        self._taken[id] += 1
        return id if number and self._taken[id] == 1 else f"{id}_{self._taken[id]}"

    def _blocks(self, parent: Element, tag: str, clauses: list[Clause]) -> None:
        if clauses:
            holder = add(parent, tag)
            for clause in clauses:
                if clause.table:
                    _table(holder, clause.table)
                else:
                    self._paragraph(add(holder, "p"), clause)

    def _paragraph(self, paragraph: Element, clause: Clause) -> None:
        inline: dict[Span, str] = {r.span: r.target for r in reversed(clause.references) if r.target}
        inline |= {definition.span: "" for definition in clause.definitions}
        spans: list[Span] = []
        for span in sorted(inline):
            if span[0] < span[1] and span[0] >= (spans[-1][1] if spans else 0):
                spans.append(span)
        starts = [*(start for start, _ in spans), len(clause.text)]
        # Text, even none, marks the content as mixed, so that it is not indented.
        paragraph.text = portable(clause.text[: starts[0]])
        for span, following in zip(spans, starts[1:], strict=True):
            element = add(paragraph, "ref" if inline[span] else "def", clause.words(span))
            element.tail = portable(clause.text[span[1] : following])
            if inline[span]:
                self._links.append((element, inline[span]))


def _tag(clause: Clause, depth: int) -> str:
    if clause.kind == "part":
        marker = leading_marker(clause.number)
        return marker.rank if marker and marker.rank in _PARTS else "hcontainer"
    return _LEVELS[min(depth, len(_LEVELS) - 1)] if clause.kind in ("clause", "item") else "hcontainer"


def _table(parent: Element, table: Table) -> None:
    element, across = add(parent, "table"), {"colspan": str(len(table.header))}
    if table.spanner:
        add(add(add(element, "tr"), "th", "", across), "p", table.spanner.text)
    line = add(element, "tr")
    for cell in table.header:
        add(add(line, "th"), "p", cell.text)
    group = None
    for row in table.rows:
        if row.group and row.group != group:
            add(add(add(element, "tr"), "th", "", across), "p", row.group.text)
        group, line = row.group, add(element, "tr")
        for cell in row.cells:
            add(add(line, "td"), "p", cell.text)

"""For translators' tools: aligned clauses as TMX 1.4, and the glossary as TBX (ISO 30042:2008)."""

from collections.abc import Iterable, Iterator
from importlib.metadata import version

from lxml import etree

from hkrules.export.characters import LANGUAGE_TAGS, language_tag
from hkrules.export.elements import XML_LANG, add, serialised
from hkrules.link.glossary import Glossary
from hkrules.link.twins import Twin, align
from hkrules.model.finding import Mark
from hkrules.model.text import Cell, Clause, Document
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.tracked_findings import TrackedFinding

_ORIGINS = {"bundled": "the hkrules glossary", "user": "your glossary", "learnt": "a definition in the loaded texts"}


def to_tmx(pairs: Iterable[tuple[Document, Document]], findings: Iterable[TrackedFinding] = ()) -> bytes:
    """A unit for each paragraph or table cell that has a twin. One with an undismissed error carries it as a note."""
    root = etree.Element("tmx", version="1.4")
    tool = {"creationtool": "hkrules", "creationtoolversion": version("hkrules"), "o-tmf": "hkrules"}
    add(
        root,
        "header",
        "",
        {**tool, "segtype": "paragraph", "adminlang": "en", "srclang": "en", "datatype": "plaintext"},
    )
    body = add(root, "body")
    errors = [finding for finding in findings if finding.fails and finding.origin == "compare"]
    for en, zh in pairs:
        tags = language_tag(en), language_tag(zh)
        own = [finding for finding in errors if finding.document == en.id]
        for twin in align(en, zh):
            if twin.en is None or twin.zh is None:
                continue
            left, right = en.clauses[twin.en], zh.clauses[twin.zh]
            for number, (one, other) in enumerate(_segments(left, right, twin)):
                unit = add(body, "tu", "", {"tuid": f"{en.id}-{twin.en}-{number}"})
                notes = [RESTATEMENT["en"]] if en.restatement or zh.restatement else []
                notes += [f.message for f in own if _touches(f.en_mark, left, one) or _touches(f.zh_mark, right, other)]
                for note in notes:
                    add(unit, "note", note)
                add(unit, "prop", en.cite(left), {"type": "x-citation"})
                for tag, segment in zip(tags, (one, other), strict=True):
                    add(add(unit, "tuv", "", {XML_LANG: tag}), "seg", segment.text)
    return serialised(root)


def _segments(en: Clause, zh: Clause, twin: Twin) -> Iterator[tuple[Cell, Cell]]:
    """A paragraph is taken as one cell."""
    pairs: list[tuple[Cell | None, Cell | None]] = []
    if not (en.table and zh.table):
        pairs.append((Cell(en.text, (0, len(en.text))), Cell(zh.text, (0, len(zh.text)))))
    elif len(en.table.header) == len(zh.table.header):
        pairs += [(en.table.spanner, zh.table.spanner), *zip(en.table.header, zh.table.header, strict=True)]
        for a, b in twin.rows:
            if a is not None and b is not None:
                one, other = en.table.rows[a], zh.table.rows[b]
                pairs += [(one.group, other.group), *zip(one.cells, other.cells, strict=False)]
    # The rows of a merged cell each have it.
    yield from {(a.span, b.span): (a, b) for a, b in pairs if a and b and a.text and b.text}.values()


def _touches(mark: Mark | None, clause: Clause, cell: Cell) -> bool:
    return bool(
        mark and mark.position == clause.position and mark.span[0] < cell.span[1] and cell.span[0] < mark.span[1]
    )


def to_tbx(glossary: Glossary, restatement: bool = False) -> bytes:
    """An entry for each sense. The first term in each language is the preferred one."""
    root = etree.Element("martif", {"type": "TBX", XML_LANG: "en"})
    description = add(add(root, "martifHeader"), "fileDesc")
    add(add(description, "titleStmt"), "title", "English and Chinese terms of exchange rules")
    source = add(description, "sourceDesc")
    add(source, "p", f"Exported by hkrules {version('hkrules')}. Its own glossary is model-labelled.")
    if restatement:
        add(source, "p", f"Terms from definitions may rest on a {RESTATEMENT['en']}.")
    body = add(add(root, "text"), "body")
    for number, entry in enumerate(glossary.entries, 1):
        concept = add(body, "termEntry", "", {"id": f"term-{number}"})
        add(concept, "admin", _ORIGINS[entry.origin], {"type": "source"})
        for lang, terms in (("en", (entry.en, *entry.variants)), ("zh", entry.zh)):
            language = add(concept, "langSet", "", {XML_LANG: LANGUAGE_TAGS[lang]})
            for rank, term in enumerate(terms):
                group = add(language, "tig")
                add(group, "term", term)
                status = "admittedTerm-admn-sts" if rank else "preferredTerm-admn-sts"
                add(group, "termNote", status, {"type": "administrativeStatus"})
    return serialised(root)

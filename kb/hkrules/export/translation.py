"""For translators' tools: aligned clauses as TMX 1.4, and the glossary as TBX (ISO 30042:2008)."""

from collections.abc import Iterable, Iterator
from importlib.metadata import version

from lxml import etree

from hkrules.export.characters import LANGUAGE_TAGS, language_tag
from hkrules.export.elements import XML_LANG, add, serialised
from hkrules.link.glossary import Glossary
from hkrules.link.twins import Alignment, Group
from hkrules.model.finding import Mark
from hkrules.model.text import Cell, Clause, Document
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.tracked_findings import TrackedFinding

_ORIGINS = {"bundled": "the hkrules glossary", "user": "your glossary", "learnt": "a definition in the loaded texts"}


def to_tmx(pairs: Iterable[tuple[Document, Document]], findings: Iterable[TrackedFinding] = ()) -> bytes:
    """A unit for each paragraph or table cell that surely has a twin. An undismissed error is a note on its unit."""
    root = etree.Element("tmx", version="1.4")
    tool = {"creationtool": "hkrules", "creationtoolversion": version("hkrules"), "o-tmf": "hkrules"}
    add(
        root,
        "header",
        "",
        {**tool, "segtype": "paragraph", "adminlang": "en", "srclang": "en", "datatype": "plaintext"},
    )
    body = add(root, "body")
    errors = [finding for finding in findings if finding.fails and finding.origin != "lint"]
    for en, zh in pairs:
        tags = language_tag(en), language_tag(zh)
        own = [finding for finding in errors if finding.document == en.id]
        for group in Alignment(en, zh).groups:
            if group.only_in or not group.sure:
                continue
            for number, (one, other) in enumerate(_segments(group)):
                unit = add(body, "tu", "", {"tuid": f"{en.id}-{group.en[0].position}-{number}"})
                notes = [RESTATEMENT["en"]] if en.restatement or zh.restatement else []
                touched = (f for f in own if _touches(f.en_mark, group.en, one) or _touches(f.zh_mark, group.zh, other))
                for note in (*notes, *(finding.message for finding in touched)):
                    add(unit, "note", note)
                add(unit, "prop", en.cite(group.en[0]), {"type": "x-citation"})
                for tag, segment in zip(tags, (one, other), strict=True):
                    add(add(unit, "tuv", "", {XML_LANG: tag}), "seg", segment.text)
    return serialised(root)


def _segments(group: Group) -> Iterator[tuple[Cell, Cell]]:
    """The paragraphs of a side are taken as one cell."""
    en, zh = group.en[0], group.zh[0]
    pairs: list[tuple[Cell | None, Cell | None]] = []
    if not (en.table and zh.table):
        english, chinese = " ".join(one.text for one in group.en), "".join(one.text for one in group.zh)
        pairs.append((Cell(english, (0, len(english))), Cell(chinese, (0, len(chinese)))))
    elif len(en.table.header) == len(zh.table.header):
        pairs += [(en.table.spanner, zh.table.spanner), *zip(en.table.header, zh.table.header, strict=True)]
        for a, b in group.rows:
            if a is not None and b is not None:
                one, other = en.table.rows[a], zh.table.rows[b]
                pairs += [(one.group, other.group), *zip(one.cells, other.cells, strict=False)]
    # The rows of a merged cell each have it.
    yield from {(a.span, b.span): (a, b) for a, b in pairs if a and b and a.text and b.text}.values()


def _touches(mark: Mark | None, clauses: list[Clause], cell: Cell) -> bool:
    return bool(
        mark
        and mark.position in [clause.position for clause in clauses]
        and mark.span[0] < cell.span[1]
        and cell.span[0] < mark.span[1]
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

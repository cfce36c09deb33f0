"""Each provision to the words that qualify it, in any loaded document.

`finding` has the links that any rulebook can have, and a pack adds those that need its knowledge. `changes` reads what
a passage does, where all of its words can be accounted for.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from hkrules.link.document_names import Library
from hkrules.link.qualifying import cues
from hkrules.link.qualifying.finding import Found, Loaded
from hkrules.link.qualifying.passages import Passage, Text, is_title
from hkrules.model.qualification import Qualification
from hkrules.packs.registry import packs

_SERIAL = re.compile(
    r"(?:ref(?:erence)?|circular|notice|no|編號)\b\D{0,12}?([A-Z]*[-/]?\d(?:[\w/-]*\w)?)", re.IGNORECASE
)
_RECALLS = re.compile(
    r"\b(?:(?:earlier|previous|our) circulars?|circulars? (?:of|dated|issued))\b.*\b(?:withdrawn|superseded"
    r"|cancelled|revoked|postponed|deferred)|\b(?:supersedes|replaces|withdraws)\b.*\bcirculars?\b"
    r"|(?:較早|先前|日).{0,6}通告.*(?:撤[回銷]|取消|押後)",
    re.IGNORECASE,
)
"""It ends or puts off an earlier notice, and gives no number by which to tell which."""


def qualify(library: Library) -> None:
    """Fill in each document's `qualifications`. Its references must have been resolved."""
    loaded = Loaded(library)
    found = [*loaded.found, *(each for pack in packs().values() for each in pack.qualifications(loaded))]
    by_notice = defaultdict(list)
    for each in found:
        if each.passage.source.is_notice and each.link.alters:
            by_notice[each.passage.source].append(each)
    for notice, links in by_notice.items():
        found += _rest_of(notice, links, loaded)
    merged: dict[int, dict[object, Qualification]] = {id(text.document): {} for text in loaded.texts}
    for _, document, link in found:
        held = merged[id(document)].setdefault((link.by, link.position, link.when), link)
        if held is not link:
            held.relation = link.relation if link.edits and not held.edits else held.relation
            held.alters |= link.alters
            held.subjects = tuple(dict.fromkeys(held.subjects + link.subjects))
            held.rules = held.rules or link.rules
            held.edits = tuple(dict.fromkeys(held.edits + link.edits))
    for text in loaded.texts:
        text.document.qualifications = list(merged[id(text.document)].values())


def _rest_of(notice: Text, links: list[Found], loaded: Loaded) -> Iterator[Found]:
    """What may qualify a notice in its turn: its own other sentences, and other notices that name it."""
    applied = {each.passage for each in links if each.link.edits or each.link.rules}
    linked = {(each.passage, each.document.id) for each in links}
    rest = [passage for passage in notice if passage not in applied and _may_matter(passage)]
    later = list(_naming(notice, loaded))
    for _, document, link in links:
        if later:  # it may have been withdrawn or put off
            link.edits, link.rules = (), ()
        quoted = replace(link, relation="nearby", edits=(), rules=())
        for passage in (*rest, *later):
            if (passage, document.id) not in linked and loaded.speaks_to(passage.document, document):
                dated = replace(quoted, start="", end="") if passage in later else quoted
                yield Found(passage, document, replace(dated, by=passage.wording))


def _may_matter(passage: Passage) -> bool:
    notice = passage.source
    if is_title(passage.clause) or cues.DATED.search(passage.text):
        return bool(cues.BANNER.search(passage.text) or cues.DRAFT.search(passage.text))
    if passage in notice.datings:
        return notice.period is None or bool(cues.NARROWS.search(passage.text))
    is_sentence = passage.text.endswith((".", "。", ";", "；", '"', "」")) or passage.lead_in is not None
    return passage.alters or (is_sentence and not cues.ROUTINE.search(passage.text))


def _naming(notice: Text, loaded: Loaded) -> Iterator[Passage]:
    document = notice.document
    opening = " | ".join([document.title, *(clause.text for clause in document.clauses[:4] if len(clause.text) < 60)])
    serials = {
        serial.casefold()
        for serial in (*_SERIAL.findall(opening)[:1], *_SERIAL.findall(document.id))
        if len(serial) > 2
    }
    patterns = [
        re.compile(rf"(?<![\w/-]){re.escape(serial)}(?![\w/-])", re.IGNORECASE | re.ASCII) for serial in serials
    ]
    for text in loaded.texts:
        if text.is_notice and text.document.id != document.id:
            for passage in text:
                cites = any(cited.document.id == document.id for cited in loaded.citations.of(passage))
                recalls = _RECALLS.search(passage.text) and not _SERIAL.search(passage.text)
                if cites or recalls or any(pattern.search(passage.text) for pattern in patterns):
                    yield passage

"""Short ways to say what a text should read as."""

import re
from collections import Counter

from hkrules.model.text import Source
from hkrules.read.inline_markup import MARK
from hkrules.read.look_alikes import ordinary_characters
from hkrules.structure import documents

LEFT_OUT = ("split-table", "page-furniture", "front-matter")


def read(text, name="sample.txt"):
    (document,) = documents(Source(name, text))
    return document


def labels(text):
    return " ".join(clause.label for clause in read(text).clauses if clause.kind == "clause")


def outline(text):
    return [(clause.kind, clause.label, clause.text) for clause in read(text).clauses]


def grids(document):
    """Each table as its header and rows."""
    tables = [clause.table for clause in document.clauses if clause.table]
    return [[[cell.text for cell in cells] for cells in (t.header, *(row.cells for row in t.rows))] for t in tables]


def repair_kinds(document):
    return {repair.kind for repair in document.repairs}


def lost_characters(source):
    """The letters and digits of a source that are in no title, number, clause or repair. Markup does not count."""
    found = documents(source)
    kept = "".join(d.title + "".join(c.number + c.text for c in d.clauses) for d in found)
    kept += "".join(source.text[slice(*r.span)] for d in found for r in d.repairs if r.kind in LEFT_OUT)
    written = re.sub(r"</?br?>|&quot;|/Table (?:Start|End)", "", MARK.sub("", ordinary_characters(source.text)))
    return Counter(filter(str.isalnum, written)) - Counter(kept)


def misplaced_characters(source):
    """Where a clause's anchors point at something other than its own words."""
    wrong = []
    for document in documents(source):
        for clause in document.clauses:
            ends = [here for here, _ in clause.anchors[1:]] + [len(clause.text)]
            for (here, there), end in zip(clause.anchors, ends, strict=True):
                words = clause.text[here:end].rstrip()
                written = ordinary_characters(source.text[there : there + len(words)])
                if words.split() != written.split() and written != ";":  # the end of an HTML entity
                    wrong.append((clause.label, words))
    return wrong

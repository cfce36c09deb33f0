"""The official and public texts, read in place."""

import json
import re
import textwrap

import pytest

from hkrules.read.folding import fold
from hkrules.read.formats import load
from hkrules.resources import data_path
from hkrules.structure import documents
from structure_outline import grids, lost_characters, misplaced_characters
from support import OFFICIAL, PUBLIC, needs_shared

pytestmark = needs_shared

FILES = ["hkfe.en.txt", "options-appb.en.txt", "otr-sch2.en.txt", "otr-sch2.zh.txt", "seoch-sch2.en.txt"]
FULL_WIDTH = {ord(character): ord(character) + 0xFEE0 for character in "0123456789()%"}


def clause_labels(path):
    return [
        clause.label for document in documents(load(path)) for clause in document.clauses if clause.kind == "clause"
    ]


def reading(source):
    return [
        (document.id, clause.kind, clause.label, clause.parent, fold(clause.text).replace(" ", ""))
        for document in documents(source)
        for clause in document.clauses
    ]


def wrap(width):
    return lambda text: "\n".join(line if "\t" in line else textwrap.fill(line, width) for line in text.split("\n"))


def test_the_official_documents_and_the_size_of_their_tables():
    found = [document for name in FILES for document in documents(load(OFFICIAL / name))]
    assert [(d.id, [(len(grid) - 1, len(grid[0])) for grid in grids(d)]) for d in found] == [
        ("hkfe-rules", []),
        ("hkfe-hsi-options", []),
        ("hkfe-hscei-options", []),
        ("hkfe-procedures", [(10, 3), (6, 3), (4, 3), (6, 3), (4, 3)]),
        ("options-appb", [(9, 3)]),
        ("otr-sch2", [(6, 4)]),
        ("otr-sch2", [(4, 4)]),
        ("seoch-sch2", []),
    ]
    assert grids(found[3])[1:3] == grids(found[3])[3:]


@pytest.mark.parametrize("name", FILES)
def test_the_official_texts_have_the_restatements_labels(name):
    for document in documents(load(OFFICIAL / name)):
        own = [clause.label for clause in document.clauses if clause.kind == "clause"]
        assert own == clause_labels(data_path("corpus", f"{document.id}.{document.lang}.md"))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "resave",
    [
        *map(wrap, (30, 45, 65, 72, 80, 120)),
        lambda text: text.expandtabs(8),
        lambda text: text.expandtabs(4),
        lambda text: text.replace("\t", "    "),
        lambda text: re.sub("\n+", "\n", text),
        lambda text: text.translate(FULL_WIDTH),
    ],
)
def test_an_official_text_reads_the_same_however_it_is_saved(name, resave):
    source = load(OFFICIAL / name)
    expected = reading(source)
    source.text = resave(source.text)
    assert reading(source) == expected


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_an_ordinance_has_its_publishers_labels(lang):
    marked = json.loads((PUBLIC / f"cap486/cap486.{lang}.labels.json").read_text(encoding="utf-8"))["labels"]
    assert sorted(clause_labels(PUBLIC / f"cap486/cap486.{lang}.txt")) == sorted(marked)


def test_translations_have_the_same_labels_unless_their_numbering_differs():
    differ = {
        path.name[:8]
        for path in PUBLIC.glob("taiwan*/*.en.txt")
        if clause_labels(path) != clause_labels(path.with_name(path.name.replace(".en.", ".zh.")))
    }
    assert differ == {"G0400021", "G0400023", "G0400027", "G0400118", "G0400140"}


def test_a_pdf_gives_each_section_once():
    sections = [label for label in clause_labels(PUBLIC / "pdf/cap2.en.pdf") if "(" not in label]
    assert [label for label in sections if label.isdigit()] == [str(number) for number in range(1, 44)]
    assert [label for label in sections if not label.isdigit()] == ["17A", "17B", "17C", "18A", "39A", "40A", "40B"]


def test_no_text_is_lost_or_misplaced():
    paths = [*OFFICIAL.glob("*.txt"), *PUBLIC.glob("*/*.txt"), *PUBLIC.glob("*/*.xml"), *PUBLIC.glob("*/*.pdf")]
    sources = [load(path) for path in paths]
    assert {source.name: lost for source in sources if (lost := lost_characters(source))} == {}
    assert {source.name: wrong[:3] for source in sources if (wrong := misplaced_characters(source))} == {}

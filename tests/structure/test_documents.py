import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.errors import UnreadableFile
from hkrules.model.text import Source
from hkrules.resources import data_path
from hkrules.structure import documents
from hkrules.structure.known import known_documents
from structure_outline import lost_characters, misplaced_characters, read

MAKERS = "SECOND SCHEDULE\n\nMARKET MAKER OBLIGATIONS\n\n1. A market maker quotes each option."
MONTHS = "Contract Specifications for {} Options\n\nContract Months\n\nEach month is listed.\n\n"


def ids(text, name="upload.txt"):
    return [(document.id, document.lang) for document in documents(Source(name, text))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MAKERS, [("otr-sch2", "en")]),
        (
            "# Options Trading Rules, Second Schedule: Market Maker Obligations\n1. A market maker has an option.",
            [("otr-sch2", "en")],
        ),
        ("附表二\n\n庄家的责任\n\n1. 庄家须为期权报价。", [("otr-sch2", "zh")]),
        (f"{MAKERS}\n附表二\n莊家的責任\n1. 莊家須為期權報價。", [("otr-sch2", "en"), ("otr-sch2", "zh")]),
        (f"1. Fees are due.{MAKERS}", [("upload", "en"), ("otr-sch2", "en")]),
        (f"{MAKERS}\n\nTHIRD SCHEDULE\n\nFORMS\n\n1. Use ink.", [("otr-sch2", "en"), ("upload", "en")]),
        (MONTHS.format("Hang Seng Index") + MONTHS.format("Tea"), [("hkfe-hsi-options", "en"), ("upload", "en")]),
        ("B5 Strike Price Intervals\n\nEach strike is a whole dollar.", [("options-appb", "en")]),
        ("SECOND SCHEDULE\n\nFORMS\n\n1. A market maker signs each option.", [("upload", "en")]),
        ("SECOND SCHEDULE\n\nMARKET MAKER OBLIGATIONS\n\n1. Stalls close at six.", [("upload", "en")]),
        ("1. See the Second Schedule: Market Maker Obligations.\n2. A market maker has an option.", [("upload", "en")]),
    ],
)
def test_documents_are_known_by_content(text, expected):
    assert ids(text) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("dock.en.txt", "dock"),
        ("dock_zh.pdf", "dock"),
        ("dock-tc.docx", "dock"),
        ("dock.zh-Hant.md", "dock"),
        ("garden.txt", "garden"),
        ("Dock: rules v1.2.txt", "Dock-rules-v1.2"),
        ("otr-sch2.en.txt", "otr-sch2-other"),
    ],
)
def test_other_documents_are_named_after_their_file(name, expected):
    assert read("1. Fees are due.", name).id == expected


def test_title_lines_become_the_title():
    document = read(MAKERS)
    assert (document.title, len(document.clauses)) == ("SECOND SCHEDULE: MARKET MAKER OBLIGATIONS", 1)
    assert not document.restatement


def test_the_bundled_texts_are_the_known_documents_restated():
    files = sorted(data_path("corpus").glob("*.md"))
    joined = documents(Source("all.md", "\n".join(path.read_text(encoding="utf-8") for path in files)))
    assert [f"{document.id}.{document.lang}.md" for document in joined] == [path.name for path in files]
    assert {document.id for document in joined} == set(known_documents())
    assert all(document.restatement and not document.repairs for document in joined)


def test_refuses_a_source_with_no_words():
    with pytest.raises(UnreadableFile, match="holds no text"):
        read("\n---\n")


PIECES = [
    *("1.", "2.", "3.1", "(a)", "(b)", "(i)", "A.", "一、", "Article 2", "第3條", "Part 1", "Schedule 1", "Contents"),
    *("Fees", "the fee", "is due", "5 days", '"lot" means', "費用", ".", ":", ";", ",", "。", "- ", "# ", "**", "|"),
    *(" ", " ", " ", "    ", "\t", "\t", "\n", "\n", "\n", "\n\n"),
]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=60))
def test_any_text_keeps_its_words_and_makes_a_sound_tree(pieces):
    source = Source("sample", "Rules\n" + "".join(pieces))
    found = documents(source)
    if not any(repair.kind in ("split-table", "table-header") for document in found for repair in document.repairs):
        assert not lost_characters(source)  # those two repairs drop a repeated heading
    assert misplaced_characters(source) == []
    for document in found:
        labels = [clause.label for clause in document.clauses if clause.kind == "clause"]
        assert len(labels) == len(set(labels))
        for clause in document.clauses[1:]:
            assert clause.parent in (
                None,
                *(c.position for c in document.lineage(document.clauses[clause.position - 1])),
            )

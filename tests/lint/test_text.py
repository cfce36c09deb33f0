"""Numbering, references, repeats, terms, and words against digits; and the `lint` command."""

import pytest

from hkrules.lint import lint
from rulebooks import read
from samples import write

DUTY = "A pilot must keep a log of every voyage that begins in the harbour."


def found(kind, *paragraphs):
    return [finding for finding in lint(read("\n\n".join(("Pilot Rules", *paragraphs)))) if finding.kind == kind]


def numbered(*numbers):
    return [f"{number} A pilot must carry chart {chr(97 + index)}." for index, number in enumerate(numbers)]


@pytest.mark.parametrize(
    ("numbers", "missing"),
    [
        (["1.", "2.", "3."], []),
        (["1.", "2.", "4.", "5."], [("4", "3")]),
        (["7.", "8.", "9."], []),
        (["1.", "2.", "2A.", "3."], []),
        (["101.", "102.", "201.", "202."], []),
        (["4B01.", "4B02.", "4B05."], [("4B05", "4B03")]),
        (["1.", "1.1", "1.2", "1.4", "2."], [("1.4", "1.3")]),
        (["1.", "1.3", "1.4", "2."], [("1.3", "1.1")]),
        (["1.", "(a)", "(b)", "(d)", "2."], [("1(d)", "1(c)")]),
        (["1.", "(a)", "(i)", "(ii)", "(iv)", "(b)"], [("1(a)(iv)", "1(a)(iii)")]),
        (["1.", *(f"({letter})" for letter in "abcdefghij")], []),
        (["Article 1", "Article 1-1", "Article 3"], [("3", "2")]),
    ],
)
def test_skipped_numbers(numbers, missing):
    assert [(f.label, f.example["missing"]) for f in found("skipped-number", *numbered(*numbers))] == missing


def test_one_skip_is_a_warning_and_an_extracts_many_are_notes_with_one_cause():
    assert [f.severity for f in found("skipped-number", *numbered("1.", "2.", "4."))] == ["warning"]
    many = found("skipped-number", *numbered("1.", "3.", "5.", "7."))
    assert [f.severity for f in many] == ["note"] * 3
    assert len({f.group for f in many} - {""}) == 1


def test_a_chinese_item_is_skipped():
    [finding] = lint(read("領港規則\n\n第 1 條\n領港員應備下列文件：\n一、海圖。\n二、日誌。\n四、執照。\n"))
    assert (finding.kind, finding.example) == ("skipped-number", {"missing": "1(3)"})


def test_a_number_used_twice():
    assert [f.label for f in found("repeated-number", *numbered("1.", "2.", "2.", "3."))] == ["2~2"]


def test_a_reference_that_leads_nowhere_is_reported_once():
    texts = "1. A pilot must obey Rule 2 and Rule 9.", "2. A breach of Rule 9 is listed in Appendix C."
    assert [(f.label, f.en, f.severity) for f in found("dead-reference", *texts)] == [
        ("1", "Rule 9", "warning"),
        ("2", "Appendix C", "note"),
    ]


def test_a_document_that_is_not_loaded_is_a_note():
    [finding] = found("unloaded-document", "1. A pilot is licensed under section 4 of the Pilotage Ordinance.")
    assert (finding.severity, "Pilotage Ordinance" in finding.message) == ("note", True)


@pytest.mark.parametrize(
    ("paragraphs", "labels"),
    [
        (["1. Logs are kept thus.", DUTY, DUTY], ["1"]),
        (["1. Logs are kept thus.", DUTY, "It is signed.", DUTY], ["1"]),
        ([f"1. {DUTY}", DUTY], ["1"]),
        ([f"1. {DUTY}", f"2. {DUTY}"], ["2"]),
        ([f"1. {DUTY} {DUTY}"], ["1"]),
        ([f"1. {DUTY}", "2. A tug must wait.", f"3. {DUTY}"], []),
        ([f"{n}. (Repealed by the second amending ordinance of that year.)" for n in (1, 2)], []),
    ],
)
def test_repeats(paragraphs, labels):
    assert [finding.label for finding in found("repeated-paragraph", *paragraphs)] == labels


@pytest.mark.parametrize(
    ("text", "examples"),
    [
        ("1. A pilot must report within five (6) days.", [{"words": "5", "digits": "6"}]),
        ("1. A pilot must report within five (5) days.", []),
        ("1. 領港員須於五(6)日內向港務長作出報告。", [{"words": "5", "digits": "6"}]),
    ],
)
def test_words_and_digits(text, examples):
    assert [(f.severity, f.example) for f in found("words-and-digits", text)] == [("error", e) for e in examples]


def test_capitalised_terms():
    terms = found(
        "undefined-term",
        '1. "Senior Pilot" means a pilot with ten years of service.',
        "2. The Harbour Master may send Senior Pilots to a Distressed Vessel in Hong Kong on a Monday in March.",
        "3. Distressed ships wait. Tugs tow all Distressed Vessels under Rule 2.",
    )
    assert [(f.en, f.severity) for f in terms] == [("Harbour Master", "note"), ("Distressed Vessel", "note")]
    assert "2 times" in terms[1].message


def test_a_number_lost_in_conversion_is_pointed_out():
    [finding] = found("lost-number", "- 1. A pilot must wait.\n- A tug must wait too.\n- 3. A barge may leave.")
    assert (finding.label, finding.severity) == ("2", "note")


@pytest.fixture
def faulty(tmp_path):
    return write(tmp_path, {"pilot.txt": "Pilot Rules\n\n1. A pilot must report within five (6) days.\n"})


def test_the_command_needs_no_database_and_fails_on_an_error(run, faulty):
    ran = run("lint", faulty, "--json")
    [finding] = ran.json()["findings"]
    assert ran.code == 1
    assert finding.keys() >= {"id", "kind", "severity", "document", "label", "message", "en", "zh"}
    assert "錯誤 1 項" in run("lint", faulty, "--lang", "zh").out
    assert run("lint", faulty, "--source", "zh").code == 0


def test_the_knowledge_base_gives_what_its_files_give(run, faulty):
    run("build", faulty, "--db", faulty / "kb.db")
    assert run("lint", "--db", faulty / "kb.db", "--json") == run("lint", faulty / "pilot.txt", "--json")


def test_many_notes_are_folded_unless_all_are_asked_for(run, bundled_db):
    folded, full = run("lint", "--db", bundled_db), run("lint", "--db", bundled_db, "--all")
    assert folded.code == 0
    assert "more (--all lists them)" in folded.out
    assert "more (--all" not in full.out
    assert folded.out.splitlines()[-1] == full.out.splitlines()[-1]
    assert "restatement, not the official text" in folded.out

"""Lines that look like provisions and are none: contents, covers, histories, quotations, forms and guidance."""

import pytest

from hkrules.model.text import Source
from house_styles import STYLES
from structure_outline import labels, lost_characters, misplaced_characters, outline, read, repair_kinds


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_title_labels_and_notes(style):
    document = read(style.text)
    assert document.title == style.title
    assert labels(style.text) == style.labels
    assert " ".join(clause.label for clause in document.clauses if clause.kind == "note") == style.notes


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_every_word_is_accounted_for(style):
    source = Source("sample.txt", style.text)
    assert not set(lost_characters(source)) - set("0123456789")  # a mark that was stuck to a word is a repair
    assert not misplaced_characters(source)


def test_an_annex_that_is_only_listed_holds_no_provisions():
    listed = "Sluice Rules\n\nOutline\n\n1. Gates\n1.1 Opening\n2. Pumps\nAnnex A: Log sheet\n\n"
    body = "1. Gates\n\n1.1 Opening\n\n1.1.1 A gate must be opened slowly.\n\n2. Pumps\n\n2.1 A pump must be primed."
    assert labels(listed + body) == "1 1.1 1.1.1 2 2.1"


def test_a_subheading_with_a_verb_is_no_part_of_the_rule_above():
    text = "1.1 A gate must be shut.\n\nGates that are left open\n\n1.2 A keeper must report them."
    assert outline(text)[1] == ("heading", "", "Gates that are left open")


def test_two_forms_with_the_same_rows_are_no_contents_list():
    rows = "1. Name\n2. Address\n3. Vessel\n"
    text = f"Forms Order\n\nPurpose\n\nIt sets two forms.\n\nUse\n\nBy all.\n\nSchedule 1\n{rows}Schedule 2\n{rows}"
    assert "contents" not in {kind for kind, _, _ in outline(text)}


def test_numbers_on_a_cover_before_the_contents_are_no_provisions():
    cover = (
        "Lock Rules\n\nWhat is new\n\n1. Shorter queues.\n\n"
        "2. Lower tolls.\n\nContents\n1. Queues ... 2\n2. Tolls ... 3\n\n"
    )
    body = f"1. Queues\n\n{'A barge must wait its turn. ' * 12}\n\n2. Tolls\n\n{'A toll is due on entry. ' * 12}"
    assert labels(cover + body) == "1 2"


def test_quoted_rules_stay_in_the_clause_that_quotes_them():
    text = "1. Rule 4 is replaced by—\n\n“4. A buoy must be lit.\n\n5. A buoy must be painted.”.\n\n2. Rule 9 goes."
    assert [label for _, label, _ in outline(text)] == ["1", "1", "1", "2"]


def test_quoted_terms_and_an_unclosed_quotation_take_no_labels():
    assert (
        labels("1. In these Rules—\n\n“buoy means a float;\n\n2. A buoy must be lit.\n\n3. It must be red.") == "1 2 3"
    )
    assert labels("1. Here—\n\n“buoy” means:\n\n2. A “buoy” must be marked “No mooring”.") == "1 2"


def test_a_form_stays_in_its_article():
    text = "第 1 條\n應填報下表。\n附表一\n水位紀錄表\n第 2 條\n紀錄應保存。"
    assert [label for _, label, _ in outline(text)] == ["1", "1", "1", "2"]


def test_a_sentence_that_cites_an_article_starts_none():
    assert labels("第一条 船舶应当登记。第二条规定的船舶除外。\n第二条 渔船另行规定。") == "1 2"


def test_guidance_that_is_named_in_its_number_hangs_under_its_rule():
    document = read("3.1\tA firm must keep logs.\n3.1.Guidance\n3.1.Guidance.1.\tPaper will do.\n3.2\tLogs are public.")
    rule, _, guidance, _ = document.clauses
    assert (guidance.kind, guidance.label) == ("note", "3.1.Guidance.1")
    assert document.lineage(guidance)[-1] is rule


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("1. These Rules may be cited as the Dry Dock Rules.\n\n2. A dock must be drained.", "Dry Dock Rules"),
        ("Port Office\n\n# Dry Dock Rules\n\n1. A dock must be drained.", "Dry Dock Rules"),
        ("附件2\n\n# 船坞管理办法\n\n第一条 船坞应当排水。", "附件2：船坞管理办法"),
        ("Dock Manual\n\nDM-4\n\nVersion 2\n\nDraining\n\n1. A dock must be drained.", "Dock Manual DM-4: Draining"),
        ("Dry Dock Rules\n(Small Craft)\nMay 2031\n\n1. A dock must be drained.", "Dry Dock Rules (Small Craft)"),
        ("Dry Dock Rules\n\nGeneral\n\n1. A dock must be drained.", "Dry Dock Rules"),
    ],
)
def test_titles(text, title):
    assert read(text).title == title


def test_an_optional_clause_keeps_its_number():
    assert labels("1. The buyer must pay.\n\n[2. The seller must insure the boat.]\n\n3. Time matters.") == "1 2 3"


def test_a_number_that_was_read_ahead_of_its_title_goes_back_to_it():
    text = "1.1\n\nPumps\n\n1.1.1\n\n1.2\n\nA pump must be primed.\n\nValves\n\n1.2.1\n\nA valve must be greased."
    assert outline(text)[1:3] == [("clause", "1.1.1", "A pump must be primed."), ("clause", "1.2", "Valves")]
    assert "parted-number" in repair_kinds(read(text))


def test_a_schedule_that_a_history_mentions_keeps_its_label():
    history = "Weir Rules\n\nChanges\n\n• Rule 2\n• Schedule 1\n\nContents\n"
    history += "Part 1 Flow ... 2\nSchedule 1 Levels ... 3\n\n"
    body = f"Part 1 Flow\n\n1. {'A weir must pass fish. ' * 30}\n\nSchedule 1 Levels\n\n"
    body += "Part 1 Summer\n\n1. Keep it low."
    assert labels(history + body) == "1 Sch1.1"
    assert ("part", "", "Flow") in outline(history + body)

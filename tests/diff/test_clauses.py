"""`hkrules.diff.diff`: words, numbering, moves, tables, thresholds, obligations and topics."""

import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.diff import diff
from hkrules.diff.word_changes import redline, wording
from rulebooks import bundled_text, read
from samples import CHINESE, ENGLISH

RULES = [
    "A pilot must board each tanker at the outer buoy.",
    "The master must show the pilot a current chart of the channel.",
    "A tug may refuse a tow when the wind is over 30 knots.",
    "Fees are payable to the harbour office within 14 days.",
]


def numbered(rules):
    return "Pilot Rules\n\n" + "\n\n".join(f"{number}. {rule}" for number, rule in enumerate(rules, 1))


def changes(old, new):
    [document] = diff(read(old), read(new)).documents
    return document.changes


def outline(old, new):
    return [(c.old and c.old.label, c.new and c.new.label, c.status, c.moved) for c in changes(old, new)]


def drawn(pieces):
    return "".join({"same": "{}", "delete": "[{}]", "insert": "<{}>"}[op].format(text) for op, text in pieces)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("pay within 14 days.", "pay within 21 days.", "pay within [14]<21> days."),
        ("a fee of $1,250.50 each", "a fee of $1,250.75 each", "a fee of $[1,250.50]<1,250.75> each"),
        ("it must pay", "it must not pay", "it must <not >pay"),
        ("it must pay at once.", "it must pay.", "it must pay[ at once]."),
        ("the Exchange", "the exchange", "the [Exchange]<exchange>"),
        ("須於十四日內退還", "可於十四日內退回", "[須]<可>於十四日內退[還]<回>"),
        ("it’s  “done”", 'it\'s "done"', 'it\'s "done"'),
    ],
)
def test_redline(old, new, expected):
    assert drawn(redline(old, new)) == expected


TEXTS = st.lists(st.sampled_from(["must ", "not ", "5 ", "1.5", ", ", "莊", "家", "(a) ", "pay"]), max_size=12).map(
    "".join
)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(TEXTS, TEXTS)
def test_a_redline_holds_both_texts(old, new):
    pieces = redline(old, new)
    assert "".join(text for op, text in pieces if op != "delete") == new
    assert wording("".join(text for op, text in pieces if op != "insert")) == wording(old)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        (RULES, []),
        ([*RULES[:3], "Lights are shown at dusk.", RULES[3]], [(None, "4", "added", False), ("4", "5", "same", False)]),
        ([*RULES[:2], RULES[3]], [("3", None, "removed", False), ("4", "3", "same", False)]),
        ([*RULES[:3], "Nothing is due."], [("4", "4", "changed", False)]),
        (
            [*RULES[:2], "Lights are shown at dusk.", RULES[2], RULES[3].replace("14", "7")],
            [(None, "3", "added", False), ("3", "4", "same", False), ("4", "5", "changed", False)],
        ),
        (
            [*RULES[1:], RULES[0]],
            [*((str(n + 1), str(n), "same", False) for n in (1, 2, 3)), ("1", "4", "same", True)],
        ),
        (
            [*RULES[1:], RULES[0].replace("outer", "inner")],
            [*((str(n + 1), str(n), "same", False) for n in (1, 2, 3)), ("1", "4", "changed", True)],
        ),
    ],
)
def test_additions_removals_renumbering_and_moves(rules, expected):
    assert outline(numbered(RULES), numbered(rules)) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (ENGLISH, "\n".join(line if "\t" in line else textwrap.fill(line, 50) for line in ENGLISH.split("\n"))),
        (ENGLISH, ENGLISH.replace('"Operator"', "“Operator”").replace("each vessel", "each\u00a0 vessel")),
        (CHINESE, CHINESE.replace("於40件", "於 ４０ 件").replace("(a)", "（a）")),
        (numbered(["A pilot boards. The master waits."]), numbered(["A pilot boards.\n\nThe master waits."])),
    ],
)
def test_saving_or_wrapping_a_file_again_is_no_change(old, new):
    assert old != new
    assert changes(old, new) == []


def test_thresholds_and_obligations():
    [change] = changes(ENGLISH, ENGLISH.replace("shall carry not fewer than 40", "may carry not more than 60"))
    [threshold], [obligation] = change.to_dict()["thresholds"], change.obligations
    assert [(threshold[side]["comparator"], threshold[side]["value"]) for side in ("old", "new")] == [
        (">=", "40"),
        ("<=", "60"),
    ]
    assert (obligation.old.modality, obligation.new.modality, "modality" in obligation.parts) == ("must", "may", True)


def test_an_item_changes_with_the_words_that_lead_into_it():
    found = changes(ENGLISH, ENGLISH.replace("An Operator must:", "An Operator may:"))
    items = {
        change.new.label: [o.new.modality for o in change.obligations] for change in found if change.status == "same"
    }
    assert items == {"3(a)": ["may"], "3(b)": ["may"]}


def rows(old, new, heads=("Ship\tFee", "Ship\tFee")):
    texts = (
        "Port Rules\n\n1. Fees:\n\n" + "\n".join((head, *body)) for head, body in zip(heads, (old, new), strict=True)
    )
    [change] = changes(*texts)
    return [" | ".join(map(drawn, row.cells)) + " moved" * row.moved for row in change.rows], change.thresholds


def test_a_table_by_row_and_cell():
    lines, [threshold] = rows(["Tug\t$5", "Barge\t$7", "Yacht\t$9"], ["Ferry boat\t20%", "Tug\t$5", "Barge\t$8"])
    assert lines == ["Ship | Fee", "<Ferry boat> | <20%>", "Tug | $5", "Barge | $[7]<8>", "[Yacht] | [$9]"]
    assert (threshold.old_words, threshold.new_words, threshold.where) == ("$7", "$8", "Barge / Fee")


def test_a_row_that_moved():
    lines, _ = rows(["Tug\t$5", "Barge\t$7", "Yacht\t$9"], ["Yacht\t$9", "Tug\t$5", "Barge\t$7"])
    assert lines[1:] == ["Yacht | $9 moved", "Tug | $5", "Barge | $7"]


def test_a_column_that_was_added():
    lines, _ = rows(["Tug\t$5", "Barge\t$7"], ["Tug\t$1\t$5", "Barge\t$2\t$7"], ("Ship\tFee", "Ship\tDeposit\tFee"))
    assert lines == ["Ship | <Deposit> | Fee", "Tug | <$1> | $5", "Barge | <$2> | $7"]


def test_documents_are_paired_by_content_when_their_names_differ():
    old = [*read(numbered(RULES), "pilots-2025.txt"), *read(ENGLISH, "ferry.txt")]
    new = [*read(numbered(RULES[:3]), "pilots-2026.txt"), *read("Quay Rules\n\n1. No fishing is allowed.", "quay.txt")]
    assert [(d.old and d.old.id, d.new and d.new.id, d.status) for d in diff(old, new).documents] == [
        ("pilots-2025", "pilots-2026", "changed"),
        (None, "quay", "added"),
        ("ferry", None, "removed"),
    ]


def topics(name, *amendments):
    found = diff(read(bundled_text(name)), read(bundled_text(name, *amendments))).topics
    return {topic.name: topic.unreadable for topic in found}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("at least 30 contracts", "at least 35 contracts", "stock-option-size stock-option-quote threshold"),
        ("and 6 times", "and 7 times", "stock-option-spread stock-option-quote table"),
        ("whichever comes first", "whichever comes later", "stock-option-start"),
        ("the HKEX website", "the website of HKEX", ""),
        ("\n11. The Exchange", "\n12. The Exchange", ""),
    ],
)
def test_the_topics_affected(old, new, expected):
    assert topics("otr-sch2.en.md", (old, new)) == {name: [] for name in expected.split()}


def test_a_sentence_that_can_no_longer_be_read():
    garbled = "must answer each within 20 seconds", "is timed on a sliding scale of roughly 20 heartbeats"
    assert topics("otr-sch2.en.md", garbled)["stock-option-timing"] == ["otr-sch2:5"]


def test_a_change_to_futures_leaves_the_option_topics_alone():
    found = topics("hkfe-procedures.en.md", ("| 50 contracts", "| 60 contracts"))
    assert list(found) == ["index-future-size", "index-quote", "table"]


def test_a_deleted_row_is_no_unreadable_wording_and_its_heading_is_drawn_once():
    old = bundled_text("otr-sch2.en.md")
    new = "\n".join(line for line in old.split("\n") if not line.startswith("| Spot week, with at most"))
    result = diff(read(old), read(new))
    [change] = result.documents[0].changes
    assert [row.status for row in change.rows if row.role == "spanning"] == ["same", "same"]
    assert (result.topics[0].name, result.topics[0].unreadable) == ("stock-option-spread", [])

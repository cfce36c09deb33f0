"""What qualifies a provision, in rulebooks that no pack knows."""

import pytest

import hkrules
from evaluating import evaluator, read
from hkrules.parse.effect import period_in

FERRY = """Ferry Rules

1. An operator shall not carry more than 300 passengers on a crossing.

2. An operator shall file a casualty report within 14 days after the casualty.

3. The mooring fees are as follows:

Vessel\tMooring fee
Launch\t$40
Barge\t$90
"""


def circular(*paragraphs, serial="F-7"):
    numbered = "\n\n".join(f"{number}. {words}" for number, words in enumerate(paragraphs, 1))
    return f"Circular\n\nReference: {serial}\n\n{numbered}\n"


def loaded(rules=FERRY, *notices, day="2031-06-01"):
    found = [document for at, text in enumerate(notices) for document in read(text, f"notice{at}.txt")]
    return evaluator(*read(rules, "ferry.txt"), *found, day=day)


def carries(books, value=350):
    return books.evaluate("threshold", {"clause": "ferry:1", "value": value})


def kinds(answer):
    return [caveat.kind for caveat in answer.caveats]


@pytest.mark.parametrize(
    ("words", "lang", "dates"),
    [
        ("With effect from 1 April 2031, it is 5.", "en", ("2031-04-01", "")),
        ("From 2 March 2031 to 9 March 2031 (both dates inclusive) it is 5.", "en", ("2031-03-02", "2031-03-09")),
        ("It is 5 until 30 June 2031.", "en", ("", "2031-06-30")),
        ("由2031年4月1日起至2031年5月2日止，改為五。", "zh", ("2031-04-01", "2031-05-02")),
        ("It is 5 until 30 June 2031, and 6 thereafter.", "en", None),
        ("It is 5 for ferries built before 1 May 2031.", "en", None),
        ("It is 5 from April 2031.", "en", None),
    ],
)
def test_dates_of_effect(words, lang, dates):
    period = period_in(words, (0, len(words)), lang)
    assert (period and period[:2]) == dates


@pytest.mark.parametrize(
    "words",
    [
        "The limit in rule 1 of the Ferry Rules is increased from 300 passengers to 400 passengers.",
        'In rule 1 of the Ferry Rules, for "300 passengers" substitute "400 passengers".',
    ],
)
def test_a_circular_replaces_a_figure_between_its_dates(words):
    notice = circular(words, "This circular applies from 1 May 2031 until 31 July 2031.")
    before, during, after = (carries(loaded(FERRY, notice, day=f"2031-0{month}-01")) for month in (4, 5, 8))
    assert (before.value, during.value, after.value) == (False, True, False)
    assert [kinds(answer)[0] for answer in (before, during)] == ["upcoming", "amended"]
    assert "lapsed" in kinds(after)


def test_a_circular_replaces_one_cell():
    books = loaded(FERRY, circular("The mooring fee for a Barge in rule 3 of the Ferry Rules is increased to $120."))
    barge, launch = (books.evaluate("table", {"clause": "ferry:3", "row": row}) for row in ("Barge", "Launch"))
    assert (barge.value, launch.value) == ("120", "40")
    assert "amended" not in kinds(launch)


@pytest.mark.parametrize("words", ["Rule 1 is repealed.", "Rule 1 is suspended until 1 July 2031."])
def test_a_rule_that_is_not_in_force_gives_no_answer(words):
    answer = carries(loaded(f"{FERRY}\n4. {words}\n"))
    assert (answer.status, answer.citations[0]) == ("not-covered", "ferry:4")
    assert words in answer.summary


@pytest.mark.parametrize(
    ("rules", "notice", "quoted"),
    [
        (FERRY, "The limit in rule 1 of the Ferry Rules is increased by 50 passengers.", "by 50"),
        (FERRY, "The limit in rule 1 of the Ferry Rules is increased to 400 passengers at night.", "at night"),
        (FERRY, "An operator may carry 400 passengers on a crossing in the festival week.", "festival"),
        (FERRY + "\n4. Rule 1 is suspended for launches.\n", "", "launches"),
        (FERRY.replace("crossing.\n", "crossing.\n\nNote: Infants are not counted.\n"), "", "Infants"),
        (FERRY.replace("crossing.\n", "crossing.\n\nThe above limit is halved in fog.\n"), "", "fog"),
        (FERRY + '\n4. "passenger" means a person on board other than an infant.\n', "", "infant"),
    ],
)
def test_what_cannot_be_run_is_quoted_first(rules, notice, quoted):
    answer = carries(loaded(rules, *[circular(notice)] * bool(notice)))
    assert answer.value is False
    assert answer.caveats[0].kind == "qualified"
    assert quoted in answer.caveats[0]


def test_a_circular_that_another_names_is_no_longer_applied():
    first = circular("The limit in rule 1 of the Ferry Rules is increased to 400 passengers.")
    answer = carries(loaded(FERRY, first, circular("Circular F-7 is withdrawn.", serial="F-9")))
    assert answer.value is False
    assert all(words in " ".join(answer.warnings) for words in ("400 passengers", "withdrawn"))


@pytest.mark.parametrize(
    "words",
    ["An operator shall paint each gangway at least 2 times a year.", "Rule 2 of the Ferry Rules is repealed."],
)
def test_unrelated_words_raise_nothing(words):
    assert carries(loaded(FERRY, circular(words))).warnings == carries(loaded()).warnings


def test_a_circular_in_its_own_edition_is_stored_shown_and_dated(tmp_path):
    (rules := tmp_path / "ferry.txt").write_text(FERRY)
    (notice := tmp_path / "notice.txt").write_text(
        circular("From 1 May 2031, the limit in rule 1 of the Ferry Rules is increased to 400 passengers.")
    )
    hkrules.build([rules, notice], together := tmp_path / "together.db", edition="2031-01-01")
    hkrules.build(rules, apart := tmp_path / "apart.db", edition="2031-01-01")
    hkrules.build(notice, apart, edition="2031-02-01")
    for db in (together, apart):
        for day, complies in (("2031-04-30", False), ("2031-05-01", True)):
            with hkrules.KnowledgeBase(db, as_of=day) as kb:
                answer = kb.evaluate("threshold", clause="ferry:1", value=350)
                assert (answer.value, answer.edition, answer.as_of) == (complies, "2031-01-01", day)
                [link] = kb.clause("ferry:1").qualified_by
                assert (link.citation, link.applied, link.start) == ("notice:1", True, "2031-05-01")

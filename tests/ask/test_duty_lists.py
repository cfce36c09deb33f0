"""Questions that ask what a party must, may or must not do."""

import pytest

import hkrules
from hkrules.ask.lead_ins import with_items
from hkrules.ask.quoting import Passage
from samples import write

ENGLISH = """\
Bullion Dealing Rules

1. In these Rules, "Member" means a Dealer or a Broker.

2. A Dealer need not weigh a sealed bar.

3. A Dealer must report a theft within 2 days, unless the police forbid it.

4. A Dealer must not lend a client's gold.

5. A Member shall keep a ledger. The Registrar may inspect the ledger.

6. When a client complains, a Dealer must:

(a) record the complaint; and

(b) reply within 10 days.

7. A Dealer may close on public holidays.

8. A Broker must carry insurance.
"""
CHINESE = """\
金銀買賣規則

1. 在本規則中，「會員」指交易商或經紀。

2. 交易商無須為已密封的金條量重。

3. 交易商須在2日內報告失竊。

4. 交易商不得借出客戶的黃金。

5. 會員須備存分類帳。註冊官可查閱該分類帳。

6. 如客戶作出投訴，交易商必須：

(a) 記錄該投訴；及

(b) 在10日內回覆。

7. 交易商可在公眾假期休業。

8. 經紀須投購保險。
"""


def built(folder, files):
    return hkrules.KnowledgeBase(hkrules.build(write(folder, files), folder / "rules.db").db)


@pytest.fixture(scope="module")
def bullion(tmp_path_factory):
    with built(tmp_path_factory.mktemp("bullion"), {"gold.en.txt": ENGLISH, "gold.zh.txt": CHINESE}) as kb:
        yield kb


def labels(answer):
    assert answer.topic == "duties"
    return [passage["citation"].removeprefix("gold:") for passage in answer.details["passages"]]


@pytest.mark.parametrize(
    "question",
    [
        "What must a Dealer do?",
        "what do dealers have to do",
        "List the obligations of a dealer",
        "What are a Dealer's duties?",
        "交易商有哪些責任",
        "交易商的义务是什么？",
        "交易商要做啲咩",
        "As a dealer, what must we do?",
        "What are our obligations as a Dealer?",
        "Which rules must a dealer follow?",
        "作為交易商，我們有甚麼義務？",
    ],
)
def test_duties_come_first_and_once_with_those_that_a_definition_brings(bullion, question):
    answer = bullion.ask(question)
    assert sorted(labels(answer)[:3]) == ["3", "5", "6"]
    assert labels(answer)[3:] == ["4", "2", "7"]
    assert {passage["lang"] for passage in answer.details["passages"]} == {answer.details["lang"]}


@pytest.mark.parametrize(
    ("question", "first"),
    [
        ("what is a dealer not allowed to do", "4"),
        ("What can't a Dealer do?", "4"),
        ("交易商不得做甚麼？", "4"),
        ("What does a dealer not have to do?", "2"),
        ("交易商無須做甚麼？", "2"),
        ("What may a dealer do?", "7"),
        ("交易商可以做甚麼？", "7"),
        ("What are the powers of the Registrar?", "5"),
    ],
)
def test_the_modality_that_was_asked_for_comes_first(bullion, question, first):
    assert labels(bullion.ask(question))[0] == first


def test_a_duty_is_quoted_with_its_conditions_limits_and_items(bullion):
    answer = bullion.ask("What must a Dealer do?")
    quoted = {passage["citation"]: passage for passage in answer.details["passages"]}
    assert quoted["gold:3"]["text"].endswith("unless the police forbid it.")
    assert "within 2 days" in quoted["gold:3"]["note"]
    assert quoted["gold:5"]["text"] == "A Member shall keep a ledger."
    assert "Member" in quoted["gold:5"]["note"]
    assert quoted["gold:6"]["text"].splitlines()[1:] == [
        "  (a) record the complaint; and",
        "  (b) reply within 10 days.",
    ]
    assert [p["heading"] for p in quoted.values() if p["heading"]] == ["Must", "Must not", "Need not", "May"]
    assert answer.details["duties"][0]["limits"] == ["within 2 days"]


@pytest.mark.parametrize("question", ["What must a dealer do about a theft?", "交易商在失竊方面有甚麼責任？"])
def test_a_subject_narrows_the_list(bullion, question):
    assert labels(bullion.ask(question)) == ["3"]


@pytest.mark.parametrize("question", ["What must a dealer do about pensions?", "What must an auditor do?"])
def test_no_list_is_given_for_a_subject_or_a_party_that_the_register_lacks(bullion, question):
    assert bullion.ask(question).topic != "duties"


def test_it_says_when_there_is_none_of_the_kind_asked_for(bullion):
    assert "None was found under “Must not”" in bullion.ask("What must a Broker not do?").summary


def test_a_long_list_is_cut_and_says_so(tmp_path):
    rules = "".join(f"{n}. A Dealer must file form Q{n}.\n\n" for n in range(1, 61))
    with built(tmp_path, {"gold.txt": f"Filing Rules\n\n{rules}"}) as kb:
        answer = kb.ask("What must a dealer do?")
    assert (len(labels(answer)), len(answer.details["duties"])) == (30, 60)
    assert "30 of the 60" in answer.warnings[0]


def test_a_lead_in_takes_its_items_and_no_more(bullion):
    entry = next(entry for entry in bullion.documents() if entry.lang == "en")
    lead = next(clause for clause in bullion.document("gold", "en").clauses if clause.label == "6")
    assert with_items(bullion, Passage(entry, "gold:6", lead.position, lead.text)).text.splitlines() == [
        lead.text,
        "  (a) record the complaint; and",
        "  (b) reply within 10 days.",
    ]


def test_a_chinese_question_lists_rules_that_are_only_in_english(bundled):
    documents = {
        (p["citation"].partition(":")[0], p["lang"]) for p in bundled.ask("一般莊家有哪些責任").details["passages"]
    }
    assert {("otr-sch2", "zh"), ("hkfe-procedures", "en")} <= documents
    assert ("otr-sch2", "en") not in documents


def test_a_list_of_duties_does_not_open_with_an_exemption(official):
    assert official.ask("一般莊家有哪些責任").citations[0] == "otr-sch2:4"


def test_a_market_narrows_the_list_and_a_wider_party_names_its_kinds(bundled):
    assert {c.partition(":")[0] for c in bundled.ask("What must a stock option market maker do?").citations} == {
        "otr-sch2"
    }
    assert "Regular Market Maker" in bundled.ask("What must a market maker do?").warnings[0]

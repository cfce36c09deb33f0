"""Obligations: actor, modality, action, conditions, exceptions and discretion."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.model import LANGS
from hkrules.model.text import Clause, Document, Source
from hkrules.parse import annotate
from hkrules.read.folding import detect_language
from hkrules.read.formats import load
from hkrules.structure import documents
from support import OFFICIAL, needs_shared


def read(text, lang=None):
    clause = Clause(0, None, "clause", "1", text, "1.")
    annotate(Document("rules", lang or detect_language(text), "", Source("rules.txt", text), [clause]))
    return clause.obligations


def by_label(source):
    found = {}
    for document in documents(source):
        annotate(document)
        for clause in document.clauses:
            found.setdefault(clause.label, []).extend(clause.obligations)
    return found


def brief(obligations):
    return [f"{each.actor} | {each.modality} | {each.action}" for each in obligations]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Each Clearing Member shall keep records.", ["Clearing Member | must | keep records"]),
        ("Brokers are required to report.", ["Brokers | must | report"]),
        ("A warehouse must insure the goods.", ["warehouse | must | insure the goods"]),
        ("A member may not lend.", ["member | must-not | lend"]),
        ("No person shall mislead a client.", ["person | must-not | mislead a client"]),
        ("No member is required to attend.", ["member | need-not | attend"]),
        ("A member is prohibited from lending.", ["member | must-not | lending"]),
        ("A dealer shall not be required to bid.", ["dealer | need-not | bid"]),
        ("A dealer will be entitled to a rebate.", ["dealer | entitled | a rebate"]),
        ("Dealers are not entitled to a rebate.", ["Dealers | must-not | entitled to a rebate"]),
        ("The Board reserves the right to close.", ["Board | may | close"]),
        ("The Exchange will publish a list.", ["Exchange | must | publish a list"]),
        (
            "The Board may, at any time and without notice, close.",
            ["Board | may | close, at any time and without notice"],
        ),
        ("A credit rating agency acting as agent shall say so.", ["credit rating agency | must | say so"]),
        ("A dealer, in quoting a price, need not bid.", ["dealer | need-not | bid"]),
        ("If a Clearing Member defaults, it shall pay.", ["Clearing Member | must | pay"]),
        ("If a Clearing Member defaults it shall pay.", ["Clearing Member | must | pay"]),
        ("An issuer shall file and may not withdraw.", ["issuer | must | file", "issuer | must-not | withdraw"]),
        ("An issuer shall file and the Board may reply.", ["issuer | must | file", "Board | may | reply"]),
        ("A licence may be revoked by the Board.", ["Board | may | A licence may be revoked by the Board"]),
        ("The books of an issuer shall be audited.", ["issuer | must | The books of an issuer shall be audited"]),
        (
            "A firm may quote; the size of a bid and the offer shall be equal.",
            ["firm | may | quote", " | must | the size of a bid and the offer shall be equal"],
        ),
        ("The notice shall be in writing.", [" | must | The notice shall be in writing"]),
        ("A firm shall apply to the Board for a licence.", ["firm | must | apply to the Board for a licence"]),
        ("A firm shall pay such fee as the Board may set.", ["firm | must | pay such fee as the Board may set"]),
    ],
)
def test_actor_modality_and_action(text, wanted):
    assert brief(read(text)) == wanted


@pytest.mark.parametrize(
    "text",
    [
        '"Lot" shall mean ten shares.',
        "A reference to a member shall be construed as a reference to its agent.",
        'The term "member" shall include its agent.',
        "These provisions shall not apply to banks.",
        "The buyer or the seller, as the case may be, pays on 1 May.",
        "New series will be added each day.",
        "Fees that may be charged are listed.",
    ],
)
def test_no_duty(text):
    assert read(text) == []


@pytest.mark.parametrize(
    ("text", "conditions", "exceptions", "discretion"),
    [
        (
            "If the price moves, a dealer shall requote unless trading stops.",
            ["If the price moves"],
            ["unless trading stops"],
            "",
        ),
        ("A dealer may leave only if it has paid.", ["only if it has paid"], [], ""),
        ("A dealer shall bid except where trading stops.", [], ["except where trading stops"], ""),
        ("A dealer shall bid. This does not apply at noon.", [], ["This does not apply at noon"], ""),
        ("The Board may in its sole discretion waive a fee.", [], [], "Board"),
        (
            "Unless otherwise approved by the Board, a dealer shall bid.",
            [],
            ["Unless otherwise approved by the Board"],
            "Board",
        ),
        ("A dealer shall pay such fee as the Exchange may set.", [], [], "Exchange"),
    ],
)
def test_provisos_and_discretion(text, conditions, exceptions, discretion):
    (found,) = read(text)
    assert (found.conditions, found.exceptions, found.discretion) == (conditions, exceptions, discretion)


LEAD_INS = """\
1. If a dealer resigns, it shall:

(a) close its positions; and

(b) return its pass unless it is lost.

2. The Board may suspend a dealer if:

(a) the dealer defaults; or

(b) the dealer lies.

3. A Clearing Member:

(a) must keep records; and

(b) may destroy copies.

4. An applicant shall submit:

(a) its accounts; and

(b) a plan.
"""


def test_a_lead_in_reaches_its_items():
    found = by_label(Source("rules.txt", LEAD_INS))
    assert brief(found["1(a)"] + found["1(b)"]) == [
        "dealer | must | close its positions",
        "dealer | must | return its pass",
    ]
    item = found["1(b)"][0]
    assert (item.marker, item.conditions, item.exceptions) == (None, ["If a dealer resigns"], ["unless it is lost"])
    assert found["1"] == found["2(b)"] == []
    assert brief(found["2"]) == ["Board | may | suspend a dealer"]
    assert found["2"][0].conditions == ["the dealer defaults; or the dealer lies"]
    assert brief(found["3(b)"]) == ["Clearing Member | may | destroy copies"]
    assert brief(found["4(a)"]) == ["applicant | must | submit: its accounts"]


PIECES = (
    "shall |may |will |not |be |by |the firm |it |No |if |unless |and |, |; |: |. |(|)|as |such |"
    "應|得|不|可|由|會員|之|者|，|；|。|：|除非|但|將|被"
)


@settings(derandomize=True, max_examples=600, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split("|")), max_size=16).map("".join), st.sampled_from(LANGS))
def test_any_text_gives_spans_inside_it(text, lang):
    for found in read(text, lang):
        assert 0 <= found.span[0] <= found.marker[0] < found.marker[1] <= found.span[1] <= len(text)


@needs_shared
@pytest.mark.parametrize("label", ["2", "3(a)", "3(b)", "3(c)", "4", "5", "6", "7", "8", "9", "10"])
def test_the_official_schedule_has_the_same_modalities_in_both_languages(label):
    english, chinese = (by_label(load(OFFICIAL / f"otr-sch2.{lang}.txt"))[label] for lang in LANGS)
    assert english
    assert [each.modality for each in english] == [each.modality for each in chinese]

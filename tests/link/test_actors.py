"""A duty reaches every party that the definitions put under its actor, and no other."""

import pytest

import hkrules
from hkrules.link.party_names import included, kind_of, party_key, stands_for
from hkrules.store.duty_lookup import find_duties

ENGLISH = """Harbour Rules

1. In these Rules:

"Pilot" means a Mariner who holds a warrant, and the term "Pilot" shall include "Sea Pilot" and "River Pilot";

"Apprentice" means a River Pilot who has served less than a year;

"Pilot Boat" means a Pilot vessel that flies the flag;

"Agent" means a firm whose staff includes a Pilot.

2. A Mariner must obey the Harbour Master.

3. A Pilot must carry a lamp.

4. A Sea Pilot must carry a radio.

5. An Agent must keep accounts.

SCHEDULE 1

1. References to "Pilot" in this Schedule shall be construed as references to "River Pilot" only.

2. A Pilot must sound the depth.
"""
CHINESE = """港口規則

1. 在本規則中，「領港機構」指持有執照的參與者。

2. 參與者須服從港務長。

3. 領港機構須攜帶燈號。
"""


@pytest.fixture(scope="module")
def harbour(tmp_path_factory):
    folder = tmp_path_factory.mktemp("harbour")
    (folder / "harbour.en.txt").write_text(ENGLISH, "utf-8")
    (folder / "port.zh.txt").write_text(CHINESE, "utf-8")
    with hkrules.KnowledgeBase(hkrules.build(folder, folder / "rules.db").db) as kb:
        yield kb


def duties(kb, party):
    return find_duties(kb.reader, kb.catalogue, party)


@pytest.mark.parametrize(
    ("party", "verbs"),
    [
        ("Mariner", ["obey the Harbour Master"]),
        ("a river pilot", ["obey the Harbour Master", "carry a lamp", "sound the depth"]),
        ("Apprentices", ["obey the Harbour Master", "carry a lamp", "sound the depth"]),
        ("Sea Pilot", ["obey the Harbour Master", "carry a lamp", "carry a radio"]),
        ("Agent", ["keep accounts"]),
        ("领港机构", ["服從港務長", "攜帶燈號"]),
    ],
)
def test_duties_come_down_through_definitions(harbour, party, verbs):
    assert [duty.action for duty in duties(harbour, party)] == verbs


def test_each_duty_says_why(harbour):
    first = duties(harbour, "Apprentice")[0].to_dict()
    assert (first["path"], first["because"]) == ("Apprentice → River Pilot → Pilot → Mariner", ["harbour:1"])
    assert [duty.relation for duty in duties(harbour, "River Pilot")] == ["kind", "included", "construed"]


def test_a_party_that_no_duty_reaches_is_refused_with_a_hint(harbour):
    with pytest.raises(hkrules.NotFound, match="did you mean"):
        duties(harbour, "Pilot Boat")


@pytest.mark.parametrize("fixture", ["bundled", "official"])
def test_a_regular_market_maker_has_the_schedule_and_a_primary_one_does_not(request, fixture):
    kb = request.getfixturevalue(fixture)
    regular, primary = (
        {(d.citation.partition(":")[0], d.actor, d.because) for d in duties(kb, party)}
        for party in ("Regular Market Maker", "Primary Market Maker")
    )
    assert {("otr-sch2", "Market Maker", "otr-sch2:1"), ("hkfe-rules", "Market Maker", "hkfe-rules:101")} <= regular
    assert ("hkfe-rules", "Market Maker", "hkfe-rules:101") in primary
    assert not [
        duty for duty in primary if duty[:2] == ("otr-sch2", "Market Maker") or duty[1] == "Regular Market Maker"
    ]
    assert "Primary Market Maker" not in {actor for _, actor, _ in regular}
    assert {duty.because for duty in duties(kb, "一般莊家") if duty.actor == "莊家"} == {"otr-sch2:1"}


@pytest.mark.parametrize(
    ("meaning", "lang", "stands", "includes", "wider"),
    [
        ("a bank or a broker", "en", ["bank", "broker"], [], ""),
        ("a bank that takes deposits", "en", [], [], "bank"),
        ("a bank or broker that takes deposits", "en", [], [], ""),
        ("a bank account", "en", ["bank account"], [], ""),
        ("any lender, and includes a bank", "en", [], ["bank"], ""),
        ("a lender, but does not include a bank", "en", [], [], ""),
        ("includes a bank or a broker acting for a client", "en", [], [], ""),
        ("經核准之銀行", "zh", [], [], "銀行"),
        ("經核准之證券商或經核准之銀行", "zh", [], [], ""),
        ("貸款的人，包括銀行及證券商", "zh", [], ["銀行", "證券商"], ""),
        ("貸款的人，但不包括銀行", "zh", [], [], ""),
    ],
)
def test_what_a_meaning_says_of_parties(meaning, lang, stands, includes, wider):
    assert (stands_for(meaning, lang), included(meaning, lang)) == (stands, includes)
    assert kind_of(meaning, lang, {"bank", party_key("銀行")}) == party_key(wider)

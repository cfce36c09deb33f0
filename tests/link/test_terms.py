import pytest

from hkrules.link import link
from linking import book, books, within
from support import OFFICIAL, needs_shared

TERMS = """1. In these Rules:
"Pilot" means a guide of ships;
"Pilot Boat" means a launch;
"ferry" means a passenger ship;
"bill of lading" means a receipt.
2. {}
"""


def uses(document, label):
    return [(clause.words(use.span), use.term) for clause in within(document, label) for use in clause.terms]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("A Pilot boards the Pilot Boat.", [("Pilot", "Pilot"), ("Pilot Boat", "Pilot Boat")]),
        ("Pilots check the bills of lading.", [("Pilots", "Pilot"), ("bills of lading", "bill of lading")]),
        ("Ferries carry the Pilot's bag.", [("Ferries", "ferry"), ("Pilot", "Pilot")]),
        ("A pilot scheme helps Pilotage and the ferryman.", []),
        ("The fee for a Senior Pilot goes to the Pilot Fund and the Star Ferry.", []),
    ],
)
def test_english_uses(sentence, expected):
    assert uses(book(TERMS.format(sentence)), "2") == expected


def test_a_term_is_not_a_use_of_itself_where_it_is_defined():
    assert uses(book(TERMS.format("Dues are paid.")), "1") == []


def test_chinese_takes_the_longest_term_in_either_script():
    document = book("1. 在本規則中：\n「領港」指引領船隻；\n「領港員」指持牌的人。\n2. 领港员負責領港。\n")
    assert uses(document, "2") == [("领港员", "領港員"), ("領港", "領港")]


@pytest.mark.parametrize("meaning", ["僅應詮釋為「本地船長」", "指本地船長"])
def test_a_narrowed_term_is_not_found_inside_its_own_kinds(meaning):
    document = book(f"1. 本規則所述的「船長」{meaning}。\n2. 船長須通知本地船長。\n")
    assert uses(document, "2") == [("船長", "船長")]


def test_the_narrowest_scope_wins_and_a_term_out_of_scope_yields_to_a_shorter_one():
    document = book(
        '1. "tug" means any towing boat.\n2. In this Rule, "tug" means a sea tug.\n(a) A tug pays.\n'
        '3. In this Rule, "tug master" means an owner.\n4. A tug master rests.\n'
    )
    defined_in = {
        label: [(use.term, document.clauses[use.position].label) for use in within(document, label)[0].terms]
        for label in ("2(a)", "4")
    }
    assert defined_in == {"2(a)": [("tug", "2")], "4": [("tug", "1")]}


def test_an_exchanges_terms_reach_its_procedures_only_while_its_rules_are_loaded():
    rules = book(
        "Rules, Regulations and Procedures of Hong Kong Futures Exchange Limited\n\n"
        '101. "Dealer" means a trader on the exchange.\n102. A Dealer pays.\n'
    )
    procedures = book(
        "Trading Procedures for Stock Index Futures and Stock Index Options\n\n"
        "3.1 A Dealer in a stock index follows Rule 102.\n3.2 Quotes are firm.\n"
    )
    stranger = book("1. A Dealer rests.\n2. Dues are paid.\n")
    [clause] = within(procedures, "3.1")
    link([rules, procedures, stranger])
    assert ([use.document for use in clause.terms], clause.references[0].target) == (["hkfe-rules"], "hkfe-rules:102")
    assert uses(stranger, "1") == []
    link([procedures])
    assert (clause.terms, clause.references[0].status) == ([], "external")


@needs_shared
def test_market_maker_has_three_senses_in_the_official_texts():
    official = books(*OFFICIAL.iterdir())

    def defined_by(document, label):
        clauses = within(official[document, "en"], label)
        return {use.document for clause in clauses for use in clause.terms if use.term == "Market Maker"}

    assert defined_by("hkfe-procedures", "3.1") == {"hkfe-rules"}
    assert defined_by("hkfe-procedures", "3.3") == {"hkfe-procedures"}
    assert defined_by("otr-sch2", "5") == {"otr-sch2"}

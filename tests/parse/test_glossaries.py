"""Terms and meanings in two columns are definitions; other tables are not."""

import pytest

from hkrules.link import link
from hkrules.parse import annotate
from hkrules.read.formats import decode
from hkrules.structure import documents
from sample_files import docx, grid, paragraph

BERTH, PILOT = "A place at which a vessel is moored.", "A person licensed to guide vessels."
ROWS = f"Berth\t{BERTH}\nPilot\t{PILOT}\n"
BOTH = {"Berth": BERTH[:-1], "Pilot": PILOT[:-1]}
CHINESE = {"泊位": "船隻繫泊的地方", "領港員": "獲發牌引領船隻的人"}


def read(content):
    [document] = documents(decode(content if isinstance(content, bytes) else content.encode(), "port"))
    annotate(document)
    link([document])
    return document


def defined(content):
    return {found.term: found.meaning for clause in read(content).clauses for found in clause.definitions}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Defined Terms\tDefinitions\n" + ROWS, BOTH),
        ("Term or abbreviation\tDescription\n" + ROWS, BOTH),
        ("2. Glossary\n\n" + ROWS, BOTH),
        ("2. The words below have these meanings:\n" + ROWS.replace("\n", "\n\n"), BOTH),
        (f"## Definitions\n\n| | |\n|---|---|\n| **Berth** | {BERTH} |\n| **Pilot** | {PILOT} |\n", BOTH),
        (f"“Berth”\t{BERTH}\n“Pilot”\t{PILOT}\n", BOTH),
        (f"Berth\tMeans {BERTH}\nPilot\tMeans {PILOT}\n", BOTH),
        (f"No.\tTerm\tMeaning\n1\tBerth\t{BERTH}\n2\tPilot\t{PILOT}\n", BOTH),
        (f"GLOSSARY\n\nB\n\nBerth\t{BERTH}\n\nP\n\nPilot\t{PILOT}\n", BOTH),
        (
            "VTC\tVessel Traffic Centre\nPA(s)\tPort agent(s)\nGT\tGross tonnage\n",
            {"VTC": "Vessel Traffic Centre", "PA": "Port agent(s)", "GT": "Gross tonnage"},
        ),
        (
            f"Term\tMeaning\nGross Tonnage (GT)\tThe volume of a vessel.\nPilot\t{PILOT}\n",
            {"Gross Tonnage": "The volume of a vessel", "GT": "The volume of a vessel", "Pilot": PILOT[:-1]},
        ),
        (
            f"Term\tMeaning\nBerth\t{BERTH}\nCraft\tMeans:\n(a) a tug; or\n(b) a barge.\nPilot\t{PILOT}\n",
            BOTH | {"Craft": "(a) a tug; or (b) a barge"},
        ),
        (
            f"/Table Start\nDefined Term\tDefinition\nCraft\tAny of:\n(a)\ta tug; or\n(b) a barge.\n{ROWS}/Table End\n",
            BOTH | {"Craft": "Any of: (a) a tug; or (b) a barge"},
        ),
        (
            f"2. Glossary\n\nBerth        {BERTH}\nPilot        {PILOT}\nTug          A boat that tows.\n",
            BOTH | {"Tug": "A boat that tows"},
        ),
        ("Term\tMeaning\nLow water or LW\tThe ebb.\n", {"Low water": "The ebb", "LW": "The ebb"}),
        ("Market\tOpening hours\nInner harbour\tFrom dawn to dusk.\nOuter harbour\tAt all times of day.\n", {}),
        ("2. Definitions\n\nService\tFee\nTowing\tHK$500 an hour\nMooring\tHK$90 a day\n", {}),
        ("Term\tRate\n3 months\t2%\n6 months\t3%\n", {}),
        ("Term\tDescription\n3 months\tA short lease of a berth.\n6 months\tA long lease of a berth.\n", {}),
        ("Field\tDescription\nName\tThe name of the vessel.\nFlag\tThe state where it is registered.\n", {}),
        (
            "2. The contract is as follows:\nUnderlying\tThe harbour freight index.\nSettlement\tIn cash, next day.\n",
            {},
        ),
        ("2. The terms of the contract are:\nTick\tOne index point.\nSettlement\tIn cash, next day.\n", {}),
        ("Currency\tCut-off\nHKD\tHalf past four\nUSD\tNoon on the day before\n", {}),
    ],
)
def test_english(text, expected):
    assert defined("Port Rules\n\n1. A Pilot shall board at the Berth.\n\n" + text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("詞彙\t涵義\n泊位\t船隻繫泊的地方。\n領港員\t獲發牌引領船隻的人。\n", CHINESE),
        ("2. 释义\n\n泊位\t船隻繫泊的地方\n領港員\t獲發牌引領船隻的人\n", CHINESE),
        ("泊位\t指船隻繫泊的地方；\n領港員\t指獲發牌引領船隻的人。\n", CHINESE),
        ("简称\t\t释义\n泊位\t指\t船隻繫泊的地方\n領港員\t指\t獲發牌引領船隻的人\n", CHINESE),
        ("服務\t收費\n拖船\t每小時500元\n繫泊\t每日90元\n", {}),
        ("職位\t職責\n船長\t指揮船隻航行。\n領港員\t指導船長泊岸。\n", {}),
    ],
)
def test_chinese(text, expected):
    assert defined("港口規則\n\n1. 領港員須在泊位登船，並須向船長出示牌照。\n\n" + text) == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["Expression", "Meaning"], ["Berth", BERTH], ["Pilot", PILOT]], BOTH),
        ([["berth", "means " + BERTH], ["pilot", "means " + PILOT]], {k.lower(): v for k, v in BOTH.items()}),
        ([["“Berth”", BERTH], ["“Pilot”", PILOT]], BOTH),
        ([[term, f"指{meaning}；"] for term, meaning in CHINESE.items()], CHINESE),
    ],
)
def test_word_tables(rows, expected):
    assert defined(docx(paragraph("Port.") + grid(rows))) == expected


def test_uses_are_linked_and_a_stated_scope_holds():
    text = "1. Pilots board first.\n2. In this rule, these terms have the meanings given:\n" + ROWS
    assert [use.term for use in read(text).clauses[0].terms] == []
    document = read(text.replace("In this rule, these", "These"))
    [use] = document.clauses[0].terms
    assert (use.term, document.clauses[use.position].kind) == ("Pilot", "table")


def test_a_translation_beside_the_term_is_kept():
    document = read(f"1. A Pilot boards.\n\nTerm\tMeaning\nBerth (泊位)\t{BERTH}\nPilot (領港員)\t{PILOT}\n")
    found = [(d.term, d.translation, c.words(d.span)) for c in document.clauses for d in c.definitions]
    assert found == [("Berth", "泊位", "Berth"), ("Pilot", "領港員", "Pilot")]

import json

import pytest

from hkrules.parse import scanner
from linking import book, books, grammar_examples
from support import OFFICIAL, PUBLIC, needs_shared


def definitions(text):
    return [definition for clause in book(text).clauses for definition in clause.definitions]


@pytest.mark.parametrize(
    ("lang", "example", "rule"),
    [(lang, *example) for lang in ("en", "zh") for example in grammar_examples(f"definitions-{lang}")],
)
def test_the_grammar_reads_its_own_examples(lang, example, rule):
    phrase = scanner.Scanner(scanner.load(f"definitions-{lang}", "definition"), "definition").fullmatch(example)
    assert phrase.rule == (rule or "entry")


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ('"Berth" means a place to moor.', [("Berth", "a place to moor", "")]),
        ("“Berth” shall mean a place to moor.", [("Berth", "a place to moor", "")]),
        ("Working Day means a weekday.", [("Working Day", "a weekday", "")]),
        ('The term "tug" as used in these Rules means a towing vessel.', [("tug", "a towing vessel", "")]),
        ("In this section, berth (泊位) includes a buoy.", [("berth", "includes a buoy", "泊位")]),
        ('"berth" (泊位) means a mooring. (Added 3 of 2001 s. 2)', [("berth", "a mooring", "泊位")]),
        (
            "In this Part, owner (船東), in relation to a tug, means its charterer.",
            [("owner", "in relation to a tug, means its charterer", "船東")],
        ),
        ('"load" and "stow" mean to put aboard.', [("load", "to put aboard", ""), ("stow", "to put aboard", "")]),
        ('Report to the Port Health Office ("PHO") daily.', [("PHO", "Port Health Office", "")]),
        ("Report to the Port Health Office (PHO) daily.", [("PHO", "Port Health Office", "")]),
        ("Ask the Pilotage Board (hereinafter referred to as the Board).", [("Board", "Pilotage Board", "")]),
        ('References to "Tug" and "Tugs" shall be construed as references to sea tugs.', [("Tug", "sea tugs", "")]),
        ("「泊位」指停泊的地方。", [("泊位", "停泊的地方", "")]),
        ("在本條中，泊位 (berth)包括浮標。", [("泊位", "包括浮標", "berth")]),
        ("本規則所稱引水人，係指領航之人。", [("引水人", "領航之人", "")]),
        ("本规则所称引水人，是指领航之人。", [("引水人", "领航之人", "")]),
        ("本法稱拖船者，謂拖帶他船之船。", [("拖船", "拖帶他船之船", "")]),
        ("船長應向港務管理局（以下簡稱港務局）申報。", [("港務局", "港務管理局", "")]),
        ("船長須繳付泊位費（「費用」）。", [("費用", "船長須繳付泊位費", "")]),
        ("Notice may be given by means of radio.", []),
        ("This means that dues are owed.", []),
        ('A buoy marked "danger" is to be avoided (VHF).', []),
        ("Dues are paid to Harbour Limited (海港有限公司) monthly.", []),
        ("前項所稱期間，由主管機關指定之。", []),
    ],
)
def test_forms_of_definition(sentence, expected):
    other = "Dues are paid monthly" if sentence.strip("“")[0].isascii() else "費用按月繳付"
    found = definitions(f"1. {other}.\n2. {sentence}\n")
    assert [(each.term, each.meaning, each.translation) for each in found] == expected


@pytest.mark.parametrize(
    ("entry", "terms"),
    [
        ("Hong Kong waters (香港水域) means the harbour;", ["Hong Kong waters"]),
        ("Director of Marine (海事處處長) includes a deputy;", ["Director of Marine"]),
        ("load (裝載) and unload (卸載) have the meanings given by section 9;", ["load", "unload"]),
        ("fail, or neglect, to pay (欠繳) means to be late;", ["fail, or neglect, to pay"]),
        ("Class 1 licence (第1類牌照) means a ferry licence;", ["Class 1 licence"]),
        ("TEU (標準箱)—see section 4;", ["TEU"]),
        ("master’s report (船長報告), for a ferry, is the report under section 3;", ["master’s report"]),
        ("Pilotage (Dues) Order (《領港(費用)令》) means the order of that name;", ["Pilotage (Dues) Order"]),
        ("the Authority (監督) means the Director;", ["the Authority"]),
        ("non-local vessel (非本地船隻) does not include a junk;", ["non-local vessel"]),
        ('"Slack Water" the turn of the tide;', ["Slack Water"]),
        ("「平潮」 潮水轉向之時；", ["平潮"]),
        ("香港水域 (Hong Kong waters)指海港；", ["香港水域"]),
        ("第1類牌照 (Class 1 licence) 指渡輪牌照；", ["第1類牌照"]),
        ("裝載、卸載 (load, unload)的涵義與第9條中該詞的涵義相同；", ["裝載、卸載"]),
        ("《領港(費用)令》 (Pilotage (Dues) Order)指該命令；", ["《領港(費用)令》"]),
        ("標準箱 (TEU) —— 見第4條；", ["標準箱"]),
        ("船東 (owner)就拖船而言，指租用人；", ["船東"]),
    ],
)
def test_entries_of_an_ordinance(entry, terms):
    lead = "1. Interpretation\n(1) In this Ordinance, unless the context otherwise requires—"
    lead = lead if entry[0].isascii() else "1. 釋義\n(1) 在本條例中，除文意另有所指外 ——"
    assert [definition.term for definition in definitions(f"{lead}\n{entry}\n")] == terms


def test_a_meaning_takes_in_its_items():
    first, second = definitions(
        "1. In these Rules—\nvessel (船隻) includes—\n(a) a junk; and\n(b) a tug; (Added 2 of 1999 s. 4)\n"
        "wharf (碼頭) means a pier.\n"
    )
    assert (first.meaning, second.meaning) == ("includes— (a) a junk; and (b) a tug", "a pier")


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        (
            "Article 1\nTerms are defined as follows:\n1. Pilot: A guide of ships.\n2. Tug: Refers to a boat.",
            ["Pilot", "Tug"],
        ),
        ("Article 1\nA report shall state the following:\n1. Pilot: name and age.\n2. Tug: name.", []),
        ("第 1 條\n本規則用詞定義如下：\n一、引水人：指領航之人。\n二、拖船：拖帶他船之船。", ["引水人", "拖船"]),
        (
            "1. These words are used.\n\nTerm\tDefinition\nPilot\tA guide of ships\nTug\tA towing boat\n",
            ["Pilot", "Tug"],
        ),
    ],
)
def test_lists_and_tables_of_terms(text, terms):
    assert [definition.term for definition in definitions(text)] == terms


@pytest.mark.parametrize(
    ("text", "scope"),
    [
        ('1. A tug pays.\n2. In these Rules, "tug" means a boat under Rule 1.', []),
        ('1. A tug pays.\n2. In this Rule, "tug" means a boat.', ["2"]),
        ('1. A tug pays.\n2. A tug rests.\n3. For the purposes of Rules 1 and 2, "tug" means a boat.', ["1", "2"]),
        (
            '1. A tug pays.\n2. A tug rests.\n3. References to "tug" in Rules 1 to 3 shall be read as boats.',
            ["1", "2", "3"],
        ),
        ("1. Dues\n(1) A tug pays.\n(2) In subsection (1)—\ntug (拖船) means a boat.", ["1(1)"]),
        (
            "Part 1 General\n1. A tug pays.\nPart 2 Towage\n2. Despite anything in section 1, in this Part—\n"
            "tug (拖船) means a boat.\n3. A tug rests.",
            ["2", "3"],
        ),
        ("第 1 條\n拖船應繳費。\n\n第 2 條\n拖船應休息。\n前項所稱拖船，指小船。", ["2"]),
        ("1. 拖船須繳費。\n2. 就第1條而言，「拖船」指小船。", ["1"]),
    ],
)
def test_scope(text, scope):
    [definition] = definitions(text)
    assert definition.scope == scope


def test_the_span_is_the_term():
    [clause] = book('1. Pay the Port Office (the "Office"). Then “Dues” means fees.\n').clauses
    assert [clause.words(definition.span) for definition in clause.definitions] == ["Office", "Dues"]


@needs_shared
@pytest.mark.parametrize("lang", ["en", "zh"])
def test_an_ordinance_gives_the_terms_that_its_publisher_marks(lang):
    [document] = books(PUBLIC / f"cap486/cap486.{lang}.txt").values()
    marked = json.loads((PUBLIC / f"cap486/cap486.{lang}.labels.json").read_text(encoding="utf-8"))["terms"]
    assert {definition.term for clause in document.clauses for definition in clause.definitions} == set(marked)


@needs_shared
def test_the_official_definitions_and_their_scopes():
    scopes = {
        (*key, definition.term): definition.scope
        for key, document in books(*OFFICIAL.iterdir()).items()
        for clause in document.clauses
        for definition in clause.definitions
    }
    assert scopes["hkfe-procedures", "en", "Market Maker"] == ["3.2", "3.3"]
    assert scopes["hkfe-rules", "en", "Market Maker"] == scopes["otr-sch2", "en", "Market Maker"] == []
    assert {("hkfe-procedures", "en", "HKATS"), ("otr-sch2", "zh", "主要莊家責任"), ("otr-sch2", "zh", "莊家")} <= {
        *scopes
    }

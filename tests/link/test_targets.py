import pytest

from hkrules.link import link
from linking import book, books, within
from support import OFFICIAL, needs_shared

FERRIES = "Ferry Services Act\n\nArticle 1\nA ferry needs a permit.\n\nArticle 2\nA permit lasts a year.\n"
FERRIES_ZH = "渡輪服務法\n\n第 1 條\n渡輪應經許可。\n\n第 2 條\n許可有效一年。\n"
BODY = """Harbour Ordinance

Part 1 General
1. A master shall (i) report and (ii) pay.
2. A pilot shall carry:
(a) a chart; and
(b) a radio.
3. A fee is due under {}.
Schedule 1 Dues
1. A tug pays the dues in paragraph 2.
2. Dues are paid monthly.
"""


def outcomes(document, label):
    return [found.target or found.status for clause in within(document, label) for found in clause.references]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("section 2(b)", "harbour:2(b)"),
        ("section 2(z)", "absent"),
        ("section 1(ii)", "harbour:1"),
        ("section 9", "absent"),
        ("Part I", "harbour"),
        ("Part 2", "absent"),
        ("Schedule 1", "harbour:Sch1"),
        ("section 2 of Schedule 1", "harbour:Sch1.2"),
        ("section 3 of Schedule 1", "absent"),
        ("section 2 of Schedule 4", "absent"),
        ("section 2 of the Harbour Ordinance", "harbour:2"),
        ("section 2 of the Pilotage Ordinance", "external"),
        ("Note 1", "absent"),
    ],
)
def test_outcomes(words, expected):
    assert outcomes(book(BODY.format(words)), "3") == [expected]


def test_a_paragraph_named_in_a_schedule_is_the_schedules_own():
    assert outcomes(book(BODY.format("the tariff")), "Sch1.1") == ["harbour:Sch1.2"]


def test_a_subparagraph_is_found_in_the_paragraph_that_is_named():
    document = book(
        "Article 1\nA tug carries:\n1. rope;\n2. fuel.\nA ferry carries:\n1. rafts;\n2. lamps.\n\n"
        "Article 2\nSee Article 1, paragraph 2, subparagraph 2, and Article 1, paragraph 3.\n"
    )
    lamps = next(clause for clause in document.clauses if clause.text == "lamps.")
    assert outcomes(document, "2") == [document.cite(lamps), "absent"]


def test_linking_again_follows_what_is_loaded():
    harbour, ferries = book(BODY.format("Articles 2 and 7 of the Ferry Services Act")), book(FERRIES, "ferries")
    link([harbour, ferries])
    assert outcomes(harbour, "3") == ["ferries:2", "absent"]
    link([harbour])
    assert outcomes(harbour, "3") == ["external", "external"]


def test_a_title_in_either_language_finds_the_document():
    citing = book("1. 船長須報到。\n2. 費用須根據《渡輪服務法》第2條繳付。\n")
    link([citing, book(FERRIES, "ferries"), book(FERRIES_ZH, "ferries")])
    assert outcomes(citing, "2") == ["ferries:2"]


def test_a_short_title_finds_an_ordinance_with_no_heading():
    harbour = book(BODY.format("section 2 of the Ferry (Fares) Ordinance (Cap. 9)"))
    link([harbour, book("1. This Ordinance may be cited as the Ferry (Fares) Ordinance.\n2. Fares are fixed.", "cap9")])
    assert outcomes(harbour, "3") == ["cap9:2"]


def test_a_title_that_two_documents_share_links_to_neither():
    harbour = book(BODY.format("Article 2 of the Ferry Services Act"))
    link([harbour, book(FERRIES, "north"), book(FERRIES, "south")])
    assert outcomes(harbour, "3") == ["external"]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("rule 2 of the Second Schedule to the Options Trading Rules", "otr-sch2:2"),
        ("the Second Schedule to the Clearing Rules", "external"),
        ("Options Trading Rule 2", "external"),
        ("the Second Schedule", "absent"),
    ],
)
def test_a_known_schedule_is_reached_only_through_its_rulebook(words, expected):
    harbour = book(BODY.format(words))
    schedule = book("SECOND SCHEDULE\n\nMARKET MAKER OBLIGATIONS\n\n1. A market maker quotes.\n2. An option expires.\n")
    link([harbour, schedule])
    assert outcomes(harbour, "3") == [expected]


@needs_shared
@pytest.mark.parametrize(
    ("document", "lang", "label", "expected"),
    [
        ("hkfe-procedures", "en", "3.1", {"hkfe-rules:11A03", *(f"hkfe-procedures:3.2.{n}" for n in "123")}),
        (
            "hkfe-procedures",
            "en",
            "3.3",
            {"absent", "hkfe-procedures:3.3", *(f"hkfe-procedures:3.2.{n}" for n in "123")},
        ),
        ("hkfe-hsi-options", "en", "contract-months", {"absent"}),
        ("seoch-sch2", "en", "1(1)", {"external", "seoch-sch2"}),
        *(("otr-sch2", lang, "7", {"external"}) for lang in ("en", "zh")),
        *(("otr-sch2", lang, "8", {"otr-sch2"}) for lang in ("en", "zh")),
        *(("otr-sch2", lang, "9", {"otr-sch2:8"}) for lang in ("en", "zh")),
    ],
)
def test_the_official_texts(official, document, lang, label, expected):
    assert set(outcomes(official[document, lang], label)) == expected


@pytest.fixture(scope="module")
def official():
    return books(*OFFICIAL.iterdir())


@pytest.mark.parametrize(
    ("article", "words"),
    [("Article {}", "Articles 1 to 3 and Article 5 apply."), ("第 {} 條", "第一條至第三條及第五條之規定，準用之。")],
)
def test_each_law_in_a_file_of_several_cites_its_own_articles(article, words):
    plain = "A ferry needs a permit." if article.isascii() else "渡輪應經許可。"
    laws = [[plain] * 5 + [words], [plain] * 3 + [words]]
    document = book("".join(f"{article.format(n)}\n{text}\n\n" for law in laws for n, text in enumerate(law, 1)))
    assert outcomes(document, "6") == ["harbour:1", "harbour:2", "harbour:3", "harbour:5"]
    assert outcomes(document, "4~2") == ["harbour:1~2", "harbour:2~2", "harbour:3~2"]


def test_a_range_does_not_run_on_into_numbers_that_start_again():
    texts = ["Rules 2 to 4 apply.", "A tug pays dues.", *["A ferry needs a permit."] * 4]
    numbers = [1, 2, 1, 2, 3, 4]
    document = book("\n\n".join(f"{number}. {text}" for number, text in zip(numbers, texts, strict=True)))
    assert [found.label for found in document.clauses[0].references] == ["2", "3", "4"]

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.parse import scanner
from linking import book, grammar_examples, within

RULES = """Harbour Rules

1. A master shall report on arrival.
2. A pilot shall carry:
(a) a licence, which shows:
(i) a name;
(ii) a port; and
(iii) a date;
(b) a chart; and
(c) a radio.
2A. A pilot shall rest.
3. Dues are paid monthly.
4. {}
"""
ZH_RULES = "港口規則\n\n1. 船長須報到。\n2. 領港員須攜帶：\n(a) 執照；及\n(b) 海圖。\n3. 費用按月繳付。\n4. {}\n"
ARTICLES = """Regulations Governing Harbours

Article 1
These Regulations are made under Article 9 of the Port Safety Act (hereinafter referred to as "the Act").

Article 2
A pilot shall carry:
1. a licence;
2. a chart.
A pilot shall rest.

Article 2-1
Dues are paid monthly.

Article 3
A master shall report:
1. the cargo;
2. the crew.
A master shall keep a log.
{}
"""
ZH_ARTICLES = """港口管理規則

第 1 條
本規則依港口安全法（以下簡稱本法）第九條訂定之。

第 2 條
引水人應攜帶下列物品：
一、執照。
二、海圖。
引水人應休息。

第 2-1 條
費用按月繳納。

第 3 條
船長應申報下列事項：
一、貨物。
二、船員。
船長應備置日誌。
{}
"""


def cited(template, sentence):
    references = book(template.format(sentence)).clauses[-1].references
    return [f"{found.document}:{found.label}" if found.document else found.label for found in references]


@pytest.mark.parametrize(
    ("lang", "example"),
    [(lang, example) for lang in ("en", "zh") for example, _ in grammar_examples(f"references-{lang}")],
)
def test_the_grammar_reads_its_own_examples(lang, example):
    assert scanner.Scanner(scanner.load(f"references-{lang}", "citation"), "citation").fullmatch(example)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Rule 2(a)(i) to (iii)", ["2(a)(i)", "2(a)(ii)", "2(a)(iii)"]),
        ("Rule 2(a)(ii) and (c)", ["2(a)(ii)", "2(c)"]),
        ("Rule 9(h)(ii) or (i)", ["9(h)(ii)", "9(i)"]),
        ("Rules 1 to 3", ["1", "2", "2A", "3"]),
        ("Rules 1-3", ["1", "2", "2A", "3"]),
        ("Rules 1, 2 and/or 3", ["1", "2", "3"]),
        ("procedures 7.1 – 7.3", ["7.1", "7.2", "7.3"]),
        ("Rule 14A.07(2)", ["14A.07(2)"]),
        ("this Rule", ["4"]),
        ("this Rule 4", ["4"]),
        ("the preceding rule", ["3"]),
        ("paragraph (b) of Rule 2", ["2(b)"]),
        ("paragraphs (a) and (b) of Rule 2", ["2(a)", "2(b)"]),
        ("Rule 3 and 30 days later", ["3"]),
        ("Rule 3, 50 contracts", ["3"]),
        ("Rule 3 to 10% of the dues", ["3"]),
        ("Chapter XIA and Part IV", ["Chapter 11A", "Part 4"]),
        ("Appendix C", ["Appendix C"]),
        ("the Third Schedule", ["Schedule 3"]),
        ("Notes 1 and 2", ["Note 1", "Note 2"]),
        ("Listing Rule 8.05", ["Listing Rules:8.05"]),
        ("COBS Chapter 3", ["COBS:Chapter 3"]),
        ("section 2 of the Pilotage Ordinance (Cap. 84)", ["Pilotage Ordinance:2"]),
        ("Rule 2 of the Guidance on Dredging", ["Guidance on Dredging:2"]),
        ("section 1 of Part 2 of Schedule 3 to the Ferry Ordinance", ["Ferry Ordinance:Schedule 3, Part 2, 1"]),
        ("the Ferry Ordinance or section 7 of that Ordinance", ["Ferry Ordinance:", "Ferry Ordinance:7"]),
        ("Rule 1 of these Rules and Rule 2 of the Ferry Rules", ["1", "Ferry Rules:2"]),
        ("Rule 2, including paragraph (c) of that rule", ["2", "2(c)"]),
        ("item 3 in the tariff", ["(3)"]),
        ("s. 4 of Cap. 999", ["Cap. 999:4"]),
        ("Practice Note 2", ["Practice Notes:Note 2"]),
        ("paragraph 1.2 of the Code of Conduct", ["Code of Conduct:1.2"]),
        ("Rule 1 of these Port Rules", ["1"]),
        ("paragraph (a) of the definition of vessel", []),
        ("the first part of the voyage, as that section of the crew decides", []),
        ("the tariff (Added 12 of 2019 s. 3)", []),
    ],
)
def test_english_references(words, expected):
    assert cited(RULES, f"A fee is due under {words}.") == expected


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("上述第3項規則", ["3"]),
        ("此規則 4 ", ["4"]),
        ("第2(a)及(b)條", ["2(a)", "2(b)"]),
        ("第1至3條", ["1", "2", "3"]),
        ("第２（ａ）條", ["2(a)"]),
        ("上述第3项规则", ["3"]),
        ("《渡輪條例》(第104章)第7B(2A)或(2B)或9條", ["渡輪條例:7B(2A)", "渡輪條例:7B(2B)", "渡輪條例:9"]),
        ("《渡輪條例》及該條例第7條", ["渡輪條例:", "渡輪條例:7"]),
        ("《渡輪條例》附表3第2部第1條", ["渡輪條例:Schedule 3, Part 2, 1"]),
        ("上市規則第8.05條", ["上市規則:8.05"]),
        ("結算規則 305 ", ["結算規則:305"]),
        ("附表三及附錄 C ", ["Schedule 3", "Appendix C"]),
        ("《渡輪條例》第5條、規則3", ["渡輪條例:5", "3"]),
        ("第7.1及7.2項程序", ["7.1", "7.2"]),
        ("第十一A章", ["Chapter 11A"]),
        ("第XIA章", ["Chapter 11A"]),
        ("目前項目、基本條件、第 3 個季月及本部門", []),
        ("收費表(由2019年第12號第3條增補)", []),
    ],
)
def test_chinese_references(words, expected):
    assert cited(ZH_RULES, f"費用須根據{words}繳付。") == expected


@pytest.mark.parametrize(
    ("english", "chinese", "expected"),
    [
        ("the preceding Article", "前條", ["2-1"]),
        ("the preceding two articles", "前二條", ["2", "2-1"]),
        ("the preceding paragraph", "前項", ["3¶2"]),
        ("the preceding two paragraphs", "前二項", ["3¶1", "3¶2"]),
        ("Article 2-1", "第二條之一", ["2-1"]),
        ("Articles 1 through 3", "第一條至第三條", ["1", "2", "2-1", "3"]),
        ("Paragraph 2 of Article 2", "第二條第二項", ["2¶2"]),
        ("Paragraph 2, Article 2", "第 2 條第 2 項", ["2¶2"]),
        ("paragraph 1, subparagraphs 1 and 2", "第一項第一款及第二款", ["3¶1(1)", "3¶1(2)"]),
        ("subparagraph 2", "第二款", ["3¶1(2)"]),
        ("Article 2, paragraph 1, subparagraph 2 and paragraph 2", "第二條第一項第二款及第二項", ["2¶1(2)", "2¶2"]),
        ("Article 1, paragraph 2 of Article 2", "第一條、第二條第二項", ["1", "2¶2"]),
        ("Article 2 and paragraph 2", "第二條及第二項", ["2", "3¶2"]),
        ("Article 2, paragraph 1, item B", "第二條第一項第二目", ["2¶1(2)"]),
        (
            "Article 2 and Article 14-1 of the Act",
            "本法第二條及第十四條之一",
            ["Port Safety Act:2", "Port Safety Act:14-1"],
        ),
        ("Article 8, paragraph 2, of the Tonnage Act", "噸位法第八條第二項", ["Tonnage Act:8¶2"]),
        ("Article 2 of these Regulations", "本規則第二條", ["2"]),
        ("Table 4", "附表四", ["Attachment 4"]),
    ],
)
def test_both_languages_give_one_label(english, chinese, expected):
    assert cited(ARTICLES, f"A fee is due under {english}.") == expected
    in_chinese = [label.replace("Port Safety Act", "港口安全法").replace("Tonnage Act", "噸位法") for label in expected]
    assert cited(ZH_ARTICLES, f"費用應依{chinese}繳納。") == in_chinese


def test_an_item_is_looked_for_outwards_from_the_clause_that_names_it():
    document = book(
        "1. Dues\n(1) A master pays:\n(a) berthing; and\n(b) twice the sum in paragraph (a) at night.\n"
        "(2) Subsection (1)(b) does not apply to a ferry named in (1).\n"
        "(3) A master deals with (a) cargo and (b) crew.\n"
    )
    found = {clause.label: [reference.label for reference in clause.references] for clause in document.clauses}
    assert (found["1(1)(b)"], found["1(2)"], found["1(3)"]) == (["1(1)(a)"], ["1(1)(b)", "1(1)"], [])


@pytest.mark.parametrize(
    ("template", "sentence", "label", "relation"),
    [
        (RULES, "Notwithstanding Rule 2, a pilot may sleep.", "2", "overrides"),
        (RULES, "Despite anything in Rule 2, a pilot may sleep.", "2", "overrides"),
        (RULES, "Notwithstanding the above, a ferry pays yearly.", "3", "overrides"),
        (RULES, "Subject to Rule 2, a pilot may sleep.", "2", "subject-to"),
        (RULES, "A pilot may sleep, except as provided in Rule 2.", "2", "subject-to"),
        (RULES, "Under Rule 2, a pilot is subject to inspection.", "2", "refers"),
        (ZH_RULES, "儘管第2條另有規定，領港員可休息。", "2", "overrides"),
        (ZH_RULES, "縱使如此，渡輪按年繳費。", "3", "overrides"),
        (ZH_RULES, "除第2條另有規定外，領港員可休息。", "2", "subject-to"),
        (ZH_RULES, "在不抵觸第2條的條文下，領港員可休息。", "2", "subject-to"),
        (ZH_ARTICLES, "渡船不受前項規定之限制。", "3¶2", "overrides"),
    ],
)
def test_relations(template, sentence, label, relation):
    [reference] = book(template.format(sentence)).clauses[-1].references
    assert (reference.label, reference.relation) == (label, relation)


def test_each_target_has_its_own_words_and_every_number_is_covered():
    [clause] = within(book(RULES.format("See sections 7 and 9(2) of the Ferry Ordinance (Cap. 104) in 5 days.")), "4")
    assert [clause.words(reference.span) for reference in clause.references] == [
        "sections 7",
        "9(2) of the Ferry Ordinance (Cap. 104)",
    ]


def test_an_article_that_is_not_here_belongs_to_the_title_before_it_in_the_sentence():
    sentence = "The Tonnage Act applies, and chiefly its Article 40. See also Article 41."
    assert cited(ARTICLES, sentence) == ["Tonnage Act:", "Tonnage Act:40", "41"]


def test_a_vast_range_gives_only_its_ends():
    assert cited(RULES, "See sections 1 to 90000 of the Ferry Act.") == ["Ferry Act:1", "Ferry Act:90000"]


PIECES = {
    RULES: "Rule|Rules|paragraph|Schedule|this|that|the preceding|of|to|and|,|2|(a)|(ii)|3.1|IV"
    "|the Act|thereof|herein|COBS",
    ARTICLES: "Article|paragraphs|item|Section|this|the same|the preceding|two|of|to|,|2|2-1|(1)|B|the Act|thereof",
    ZH_ARTICLES: "第|二|2|(a)|條|項|款|目|章|之一|前|本|同|該|及|至|、|本法|附表|規則|《甲》|但書",
}


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.data())
def test_any_jumble_of_citation_words_is_read_without_error(data):
    template = data.draw(st.sampled_from(list(PIECES)))
    pieces = data.draw(st.lists(st.sampled_from(PIECES[template].split("|")), min_size=1, max_size=10))
    sentence = f"依{''.join(pieces)}。" if template is ZH_ARTICLES else f"It is in {' '.join(pieces)}."
    for clause in book(template.format(sentence)).clauses:
        assert all(0 <= found.span[0] < found.span[1] <= len(clause.text) for found in clause.references)

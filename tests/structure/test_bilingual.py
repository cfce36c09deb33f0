"""One file that holds both languages is two documents."""

import pytest

from hkrules.read.formats import decode
from hkrules.structure import documents
from sample_files import docx, grid, lines, paragraph, pdf, table

TITLES = "Ferry Rules", "渡輪規則"
RULES = [
    ("1.", "A ferry shall carry at most 300 passengers.", "渡輪最多可載300名乘客。"),
    ("2.", "The master must keep a log of the following:", "船長須記錄以下事項："),
    ("(a)", "each delay of more than 10 minutes; and", "每次超過10分鐘的延誤；及"),
    ("(b)", "each injury to a passenger.", "每宗乘客受傷事故。"),
    ("3.", "The operator shall publish its fares.", "營辦商須公布其船費。"),
]
EN = [TITLES[0], *(f"{number} {en}" for number, en, _ in RULES)]
ZH = [TITLES[1], *(f"{number} {zh}" for number, _, zh in RULES)]


def each(pattern, head="{}\n{}\n"):
    return head.format(*TITLES) + "".join(pattern.format(n=n, en=en, zh=zh) for n, en, zh in RULES)


def read(content):
    return documents(decode(content if isinstance(content, bytes) else content.encode(), "ferry.txt"))


SHAPES = {
    "halves": "\n".join([*EN, "", *ZH]),
    "Chinese first": "\n\n".join([*ZH, *EN]),
    "halves under both titles": "\n".join([*TITLES, *EN[1:], *ZH[1:]]),
    "alternating": each("{n} {en}\n{n} {zh}\n"),
    "alternating, Chinese first": each("{n} {zh}\n\n{n} {en}\n\n", "# {1}\n\n# {0}\n\n"),
    "numbered once": each("{n} {en}\n{zh}\n\n"),
    "numbered once, in the Chinese": each("{n} {zh}\n    {en}\n"),
    "by provision": "\n".join([*TITLES, EN[1], ZH[1], *EN[2:5], *ZH[2:5], EN[5], ZH[5]]),
    "on one line": each("{n} {en} {zh}\n", "{} {}\n"),
    "on one line, Chinese first": each("{n} {zh}{en}\n", "{1} / {0}\n"),
    "tabs": each("{n} {en}\t{n} {zh}\n", "{}\t{}\n"),
    "tabs, numbered once": each("{n}\t{en}\t{zh}\n", "\t{}\t{}\n"),
    "spaces": each("{n} {en:60}{n} {zh}\n", "{:64}{}\n"),
    "Markdown table": each("| {n} {en} | {n} {zh} |\n", "| {} | {} |\n|---|---|\n"),
    "Markdown table, numbered once": each("| {n} | {en} | {zh} |\n", "{}\n{}\n\n| | English | 中文 |\n|-|-|-|\n"),
    "web page": each("<tr><td>{n} {zh}<td>{n} {en}", "<html><h1>{}<br>{}</h1><table>") + "</table>",
    "Word table": docx(grid([TITLES, *zip(EN[1:], ZH[1:], strict=True)])),
    "Word table, numbered once": docx(paragraph(" ".join(TITLES)) + grid([["No.", "English", "中文"], *RULES])),
    "Word table of one row": docx(grid([["\n".join(EN), "\n".join(ZH)]])),
    "PDF table": pdf(table([40, 340, 580], 100, list(zip(EN, ZH, strict=True)))),
    "PDF columns": pdf(lines(40, 100, EN) + lines(360, 100, ZH)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_both_languages_are_read_with_their_places_in_the_source(shape):
    found = read(SHAPES[shape])
    assert [(document.id, document.lang, document.title) for document in found] == [
        ("ferry", "en", TITLES[0]),
        ("ferry", "zh", TITLES[1]),
    ]
    for document, column in zip(found, (1, 2), strict=True):
        clauses = [clause for clause in document.clauses if clause.kind == "clause"]
        assert [clause.label for clause in clauses] == ["1", "2", "2(a)", "2(b)", "3"]
        assert [clause.text for clause in clauses] == [rule[column] for rule in RULES]
        assert [document.source.text[slice(*clause.source_span())] for clause in clauses] == [c.text for c in clauses]


def test_a_table_with_both_languages_in_its_cells_goes_to_each_with_its_figures():
    fares = "Deck 甲板\tFare 船費\nUpper deck 上層\t$9\nLower deck 下層\t$6\n"
    tables = [[c.text for c in document.clauses if c.table] for document in read(SHAPES["alternating"] + fares)]
    assert tables == [["Deck\tFare\nUpper deck\t$9\nLower deck\t$6"], ["甲板\t船費\n上層\t$9\n下層\t$6"]]


@pytest.mark.parametrize(
    "text",
    [
        "1. ferry (渡輪) means a passenger vessel (載客船隻).\n2. master (船長) means its commander (指揮官).\n",
        "1. 渡輪 (passenger ferry boat) 指載客的船隻。\n2. 船長 (master of the vessel) 指指揮船隻的人。\n",
        "1. Use these names.\n2. Keep a log.\n\nEnglish\t中文\nCar ferry\t汽車渡輪\nLife jacket\t救生衣\n",
        "\n".join(EN) + "\n\nAppendix 1\n\n請勿在船上吸煙，並請在船隻停定後才離開座位。\n如有查詢，請聯絡碼頭職員。\n",
        "1. 會員須於 Hang Seng Index Futures 開市前申報。\n2. 會員不得買賣 Mini Hang Seng Index Options 合約。\n",
    ],
)
def test_a_text_that_only_glosses_or_quotes_the_other_language_stays_whole(text):
    assert len(read(text)) == 1

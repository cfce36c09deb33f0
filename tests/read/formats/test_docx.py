import io

import pytest
from docx import Document

from hkrules.read.formats import decode
from sample_files import docx, paragraph, printed, run


def read(body, **related):
    return decode(docx(body, **related), "rules.docx")


def level(depth, style, pattern, start=1, more=""):
    settings = f'<w:start w:val="{start}"/><w:numFmt w:val="{style}"/><w:lvlText w:val="{pattern}"/>'
    return f'<w:lvl w:ilvl="{depth}">{settings}{more}</w:lvl>'


def numbering(*levels, override=""):
    """Lists 1 and 2, of one definition. List 2 has the override."""
    uses = '<w:abstractNumId w:val="0"/>'
    lists = f'<w:num w:numId="1">{uses}</w:num><w:num w:numId="2">{uses}{override}</w:num>'
    return f'<w:abstractNum w:abstractNumId="0">{"".join(levels)}</w:abstractNum>{lists}'


def item(depth, list_id=1, more=""):
    return paragraph("x", f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>{more}')


def numbers(body, recipe, **related):
    return [line.removesuffix("x").strip() for line in printed(read(body, numbering=recipe, **related))]


OUTLINE = level(0, "decimal", "%1."), level(1, "lowerLetter", "(%2)"), level(2, "lowerRoman", "(%3)")


@pytest.mark.parametrize(
    ("style", "pattern", "start", "expected"),
    [
        ("decimal", "Rule %1", 101, "Rule 101"),
        ("decimalZero", "11A%1.", 3, "11A03."),
        ("lowerLetter", "(%1)", 28, "(bb)"),
        ("upperLetter", "%1.", 2, "B."),
        ("lowerRoman", "(%1)", 14, "(xiv)"),
        ("upperRoman", "Part %1", 9, "Part IX"),
        ("ordinal", "%1", 22, "22nd"),
        ("ordinalText", "%1 Schedule", 3, "Third Schedule"),
        ("taiwaneseCountingThousand", "第%1條", 14, "第十四條"),
        ("chineseCounting", "%1、", 20, "二十、"),
        ("chineseCountingThousand", "（%1）", 105, "（一百零五）"),
        ("ideographLegalTraditional", "%1、", 2, "貳、"),
        ("ideographTraditional", "(%1)", 3, "(丙)"),
        ("decimalFullWidth", "%1．", 12, "１２．"),
        ("bullet", "\uf0b7", 1, "-"),
        ("none", "%1", 1, ""),
    ],
)
def test_number_formats(style, pattern, start, expected):
    assert numbers(item(0), numbering(level(0, style, pattern, start))) == [expected]


def test_inner_levels_restart():
    body = "".join(map(item, [0, 1, 2, 2, 1, 2, 0, 1]))
    assert numbers(body, numbering(*OUTLINE)) == ["1.", "(a)", "(i)", "(ii)", "(b)", "(i)", "2.", "(a)"]


def test_a_level_may_never_restart():
    recipe = numbering(OUTLINE[0], level(1, "decimal", "Article %2", more='<w:lvlRestart w:val="0"/>'))
    assert numbers("".join(map(item, [0, 1, 0, 1])), recipe) == ["1.", "Article 1", "2.", "Article 2"]


def test_legal_numbering_writes_outer_levels_as_figures():
    recipe = numbering(level(0, "upperRoman", "%1", 3), level(1, "decimal", "%1.%2", more="<w:isLgl/>"))
    assert numbers(item(0) + item(1), recipe) == ["III", "3.1"]


@pytest.mark.parametrize(
    ("override", "expected"),
    [("", "1. 2. 3."), ('<w:startOverride w:val="7"/>', "1. 7. 8."), (level(0, "upperLetter", "%1)"), "1. B) C)")],
)
def test_a_second_list_runs_on_unless_it_overrides(override, expected):
    recipe = numbering(*OUTLINE, override=f'<w:lvlOverride w:ilvl="0">{override}</w:lvlOverride>')
    assert numbers(item(0) + item(0, 2) + item(0, 2), recipe) == expected.split()


def test_numbers_come_from_styles_and_can_be_switched_off():
    styles = (
        '<w:style w:styleId="Rule"><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr></w:style>'
        '<w:style w:styleId="Sub"><w:basedOn w:val="Rule"/></w:style>'
    )
    recipe = numbering(OUTLINE[0], level(1, "decimal", "%1.%2", more='<w:pStyle w:val="Sub"/>'))
    rule, sub = (f'<w:pStyle w:val="{name}"/>' for name in ("Rule", "Sub"))
    body = paragraph("x", rule) + paragraph("x", sub) + item(0, 0, rule) + paragraph("x", rule)
    assert numbers(body, recipe, styles=styles) == ["1.", "1.1", "", "2."]


def test_a_deleted_paragraph_takes_no_number():
    deleted = item(0, more="<w:rPr><w:del/></w:rPr>").replace(run("x"), f"<w:del>{run('Gone')}</w:del>")
    assert numbers(item(0) + deleted + item(0), numbering(*OUTLINE)) == ["1.", "2."]


def test_tracked_changes_are_accepted_and_recorded():
    changes = f"<w:del><w:r><w:delText>20</w:delText></w:r></w:del><w:ins>{run('15')}</w:ins>"
    source = read(paragraph("Title") + paragraph(run("Reply in ") + changes + run(" seconds.")))
    assert printed(source) == ["Title", "Reply in 15 seconds."]
    assert [(repair.kind, repair.result) for repair in source.repairs] == [
        ("tracked-change", "20"),
        ("tracked-change", "15"),
    ]
    assert source.text[slice(*source.repairs[0].span)] == "Reply in 15 seconds."


BOX = f"<w:txbxContent>{paragraph('Boxed')}</w:txbxContent>"
TWICE = f"<mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback>"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (run("20", "<w:strike/>") + run("15") + run("0", "<w:vanish/>") + run("%", '<w:strike w:val="0"/>'), ["15%"]),
        (f"<w:sdt><w:sdtContent>{run('In ')}</w:sdtContent></w:sdt><w:hyperlink>{run('it')}</w:hyperlink>", ["In it"]),
        ("<w:r><w:instrText>REF a</w:instrText></w:r>" + run("Rule 8"), ["Rule 8"]),
        (run("15") + run("2", '<w:vertAlign w:val="superscript"/>'), ["15²"]),
        (
            '<w:r><w:sym w:font="Symbol" w:char="F0A3"/><w:t>5 e</w:t><w:noBreakHyphen/><w:t>mails</w:t></w:r>',
            ["≤5 e-mails"],
        ),
        ("<m:f><m:num><m:r><m:t>1</m:t></m:r></m:num><m:den><m:r><m:t>2</m:t></m:r></m:den></m:f>", ["1/2"]),
        (run("(a)\tA typed number"), ["(a) A typed number"]),
        (
            run("Host") + f"<mc:AlternateContent>{TWICE}</mc:AlternateContent>",
            ["Host", "Boxed"],
        ),
    ],
    ids=["struck", "controls", "field", "superscript", "symbol", "fraction", "typed-number", "text-box"],
)
def test_what_a_paragraph_holds(content, expected):
    assert printed(read(paragraph(content))) == expected


def test_a_footnote_follows_its_paragraph_and_a_header_is_recorded():
    body = paragraph(run("A fee is due.") + '<w:r><w:footnoteReference w:id="5"/></w:r>') + paragraph("Next.")
    notes = f'<w:footnote w:id="5">{paragraph("Waived in May.")}</w:footnote>'
    source = read(body, footnotes=notes, header=paragraph("Fee Rules"))
    assert printed(source) == ["A fee is due.[^1]", "[^1]: Waived in May.", "Next."]
    assert [(repair.kind, repair.result) for repair in source.repairs] == [("page-furniture", "Fee Rules")]


def test_rows_typed_with_tabs_stay_together():
    body = "".join(map(paragraph, ["Fees:", "Class\tFee", "A\t$5", "\t$6", "After."]))
    assert read(body).text == "Fees:\n\nClass\tFee\nA\t$5\n\t$6\n\nAfter.\n"


def with_table(rows, merges=()):
    document = Document()
    table = document.add_table(len(rows), len(rows[0]))
    for first, last in merges:
        table.cell(*first).merge(table.cell(*last))
    for down, row in enumerate(rows):
        for across, words in enumerate(row):
            if words:
                table.cell(down, across).text = words
    document.save(data := io.BytesIO())
    return decode(data.getvalue(), "table.bin")


def test_merged_cells_leave_empty_ones():
    rows = [["Month", "Class", ""], ["", "A", "B"], ["Spot\nmonth", "最多\n五張", "$6"]]
    source = with_table(rows, merges=[((0, 0), (1, 0)), ((0, 1), (0, 2))])
    assert (source.format, source.text) == ("docx", "Month\tClass\t\n\tA\tB\nSpot month\t最多五張\t$6\n")


def test_a_table_that_only_lays_out_paragraphs_gives_paragraphs():
    rows = [["1.", "", "In these rules:"], ["", "“Day”", "means a weekday."], ["2.", "(a)", "A fee is due."]]
    assert printed(with_table(rows)) == ["1. In these rules:", "“Day” means a weekday.", "2. (a) A fee is due."]

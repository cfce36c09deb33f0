"""Word's numbering fields, styles, symbol fonts, notes and layout tables."""

import pytest

from hkrules.read.formats import decode
from hkrules.structure import documents
from sample_files import docx, grid, paragraph, printed, run


def read(body, **related):
    return decode(docx(body, **related), "rules.docx")


def field(instruction, result=""):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{step}"/></w:r>' for step in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>{instruction}</w:instrText></w:r>{result and separate + run(result)}{end}"


def style(name, properties, kind="paragraph", base=""):
    based = base and f'<w:basedOn w:val="{base}"/>'
    named = f'<w:style w:type="{kind}" w:styleId="{name}"><w:name w:val="{name}"/>'
    return f"{named}{based}<w:rPr>{properties}</w:rPr></w:style>"


def styled(content, name):
    return paragraph(content, f'<w:pStyle w:val="{name}"/>')


@pytest.mark.parametrize(
    ("instructions", "expected"),
    [
        (["LISTNUM", "LISTNUM", r"LISTNUM \l 2", "LISTNUM", r"LISTNUM \l 1"], "1) 2) a) b) 3)"),
        ([r"LISTNUM LegalDefault \l 1 \s 4", r'LISTNUM "LegalDefault" \l 2', r"LISTNUM \l2"], "4. 4.1. 4.2."),
        (["AUTONUM", "AUTONUM", r"AUTONUM \* alphabetic \s )"], "1. 2. c)"),
        (["AUTONUMLGL", r"AUTONUMLGL \e"], "1. 2"),
        (["SEQ rule", "SEQ form", "SEQ rule", r"SEQ rule \c", r"SEQ rule \r 9 \* ROMAN"], "1 1 2 2 IX"),
        ([r'SYMBOL 179 \f "Symbol" \s 10'], "≥"),
    ],
)
def test_fields_with_no_stored_result_are_counted(instructions, expected):
    source = read("".join(paragraph(field(instruction) + run(" x")) for instruction in instructions))
    assert " ".join(line.removesuffix(" x") for line in printed(source)) == expected


def test_a_stored_result_is_what_was_printed():
    simple = f'<w:fldSimple w:instr="SEQ rule">{run("7")}</w:fldSimple>'
    body = paragraph(simple + run(". A")) + paragraph(field("SEQ rule") + run(". See ") + field("REF x", "7"))
    assert printed(read(body)) == ["7. A", "8. See 7"]


def test_a_field_in_a_numbered_paragraph_goes_on_with_its_list():
    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/><w:lvlText w:val="{pattern}"/></w:lvl>'
        for depth, (kind, pattern) in enumerate([("decimal", "%1."), ("lowerRoman", "(%2)")])
    )
    lists = f'<w:abstractNum w:abstractNumId="0">{levels}</w:abstractNum>'
    lists += '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    rule, item = (f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="1"/></w:numPr>' for depth in (0, 1))
    body = paragraph(field("LISTNUM") + run("\tMoor."), rule) + paragraph("Pay.", item) + paragraph("Go.", rule)
    assert printed(read(body, numbering=lists)) == ["1. (i) Moor.", "(ii) Pay.", "2. Go."]


STYLES = (
    style("Draft", "<w:vanish/>")
    + style("Aside", "", base="Draft")
    + style("Shown", '<w:vanish w:val="0"/>', base="Draft")
    + style("Gone", "<w:dstrike/>", "character")
    + style("Lapsed", "", "character", "Gone")
    + style("Secret", "<w:vanish/>", "character")
    + style("Signs", '<w:rFonts w:ascii="Symbol"/>', "character")
    + style("Title", "")
)


@pytest.mark.parametrize(
    ("body", "kept", "dropped"),
    [
        (styled("Old.", "Aside"), [], ["Old."]),
        (styled("New.", "Shown"), ["New."], []),
        (styled(run("Old.") + run("New.", '<w:vanish w:val="0"/>'), "Draft"), ["New."], ["Old."]),
        (styled(run("New.", '<w:rStyle w:val="Secret"/>'), "Draft"), ["New."], []),
        (paragraph(run("In ") + run("9", '<w:rStyle w:val="Lapsed"/>') + run("5 days.")), ["In 5 days."], ["9"]),
        (paragraph(run("Load ") + run("£", '<w:rStyle w:val="Signs"/>') + run(" £9")), ["Load ≤ £9"], []),
        (paragraph(run("5 ") + run("m", '<w:rFonts w:ascii="Symbol"/>') + run("g")), ["5 μg"], []),
        (paragraph(run("Paid ") + run("üû", '<w:rFonts w:ascii="Wingdings"/>')), ["Paid ✓✗"], []),
        (paragraph('<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>' + run("2")), ["≥2"], []),
        (styled("Dock Rules", "Title"), ["# Dock Rules"], []),
    ],
)
def test_styles_and_fonts(body, kept, dropped):
    source = read(body + paragraph("End."), styles=STYLES)
    assert (printed(source), [repair.result for repair in source.repairs]) == ([*kept, "End."], dropped)


def test_notes_stay_out_of_cells_and_figures():
    def cited(words, kind, more=""):
        return run(words) + f'<w:r><w:{kind}Reference w:id="2" {more}/>{more and "<w:t>†</w:t>"}</w:r>'

    body = grid([["Craft", "Fee"], ["Tug", cited("$30", "footnote")]]) + paragraph(cited("1. Pay in 5", "endnote"))
    notes = {kind + "s": f'<w:{kind} w:id="2">{paragraph(kind)}</w:{kind}>' for kind in ("footnote", "endnote")}
    expected = ["Craft\tFee", "Tug\t$30[^1]", "[^1]: footnote", "1. Pay in 5[^i]", "[^i]: endnote"]
    assert printed(read(body, **notes)) == expected
    own = paragraph(cited("Pay.", "footnote", 'w:customMarkFollows="1"'))
    assert printed(read(own, **notes)) == ["Pay.[^*1]", "[^*1]: footnote"]


def test_a_note_typed_by_hand_is_known_by_its_raised_sign():
    up = '<w:vertAlign w:val="superscript"/>'
    rule = paragraph(run("1. A") + run("†", up) + run(" tug pays x") + run("β", up))
    source = read(rule + paragraph(run("†", up) + run(" Or a barge.")))
    assert printed(source) == ["1. A[^†] tug pays xβ", "[^†]:  Or a barge."]


MOOR, PAY, LEAVE = "A tug shall moor at the quay.", "Its owner must pay the dues.", "It may leave at any time."


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["1", MOOR], ["2", PAY]], "1 2"),
        ([["No.", "Provision"], ["1.", MOOR], ["2.", PAY]], "1 2"),
        ([["Rule 7", MOOR], ["Rule 7A", PAY]], "7 7A"),
        ([["Mooring", "1.", "(1)", MOOR], ["", "", "(2)", PAY], ["Leaving", "2.", LEAVE, ""]], "1 1(1) 1(2) 2"),
        ([["1.1", "Mooring", MOOR], ["1.2", "Dues", PAY]], "1.1 1.2"),
        ([["4.1", MOOR, "s.12"], ["4.2", PAY, ""], ["4.3", LEAVE, "s.14(1)"]], "4.1 4.2 4.3"),
        ([["1.", "Mooring"], ["1.1", MOOR], ["1.2 (a)", PAY], ["(b)", LEAVE]], "1 1.1 1.2 1.2(a) 1.2(b)"),
        ([["第1條", "拖船須在碼頭繫泊。"], ["第2條", "船東須繳付港口費。"]], "1 2"),
        ([["Item", "Service", "Fee"], ["1.", "Towing", "$500"], ["2.", "Mooring", "$90"]], "table"),
        ([["Item", "Matter", "Fee"], ["1", MOOR, "$2,500"], ["2", PAY, "40"], ["3", LEAVE, "Nil"]], "table"),
        ([["Level", "Size"], ["1", "30 contracts"], ["2", "15 contracts"]], "table"),
        ([["1", "Late return", "A fine of $500 a day."], ["2", "No return", "A fine of $900 a day."]], "table"),
    ],
)
def test_a_table_that_only_sets_out_clauses_is_read_as_clauses(rows, expected):
    [document] = documents(read(paragraph("Dock Rules") + grid(rows)))
    found = [c.label if c.kind == "clause" else c.kind for c in document.clauses if c.kind in ("clause", "table")]
    assert " ".join(found) == expected

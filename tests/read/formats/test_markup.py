import pytest

from hkrules.read.formats import decode, load
from hkrules.structure import documents
from sample_files import printed
from support import PUBLIC, needs_shared

BRACKETS = "<style>ol.x {list-style: none} ol.x > li::before {content: '(' counter(n, lower-roman) ') '}</style>"


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        (
            "<h1>Fees</h1><p>A <b>fee</b>\n is&nbsp;due &amp; payable.<p>Next",
            ["# Fees", "A fee is due & payable.", "Next"],
        ),
        ("<p>交易商\n  須回應</p>", ["交易商須回應"]),
        ("<p>One<br>Two</p>", ["One", "Two"]),
        ("<title>Tab</title><style>p{}</style><script>go()</script><nav>Home</nav><!-- no --><p>Kept", ["Kept"]),
        (
            "<p>In <del>20</del><ins>15</ins> days<sup>2</sup><span hidden>0</span> by the 1<sup>st</sup>",
            ["In 15 days² by the 1st"],
        ),
        ("<body>One</body></html><p>Two", ["One", "Two"]),
        ("<pre>Class\tFee\n  A\t$5</pre>", ["Class\tFee", "  A\t$5"]),
        (
            "<ol start=3><li>A<ol type=a><li>B<li><p>C<p>D</ol>E<li value=9>F</ol>",
            ["3. A", "a. B", "b. C", "D", "E", "9. F"],
        ),
        ("<ol type=I reversed><li>A<li>B</ol>", ["II. A", "I. B"]),
        ("<ol><li><ol type=i><li>A</ol></ol>", ["1.", "i. A"]),
        ("<ul><li>A</ul><ol style='list-style:none'><li>(a) B</ol>", ["- A", "(a) B"]),
        ("<ol style='list-style-type: trad-chinese-informal' start=11><li>費用</ol>", ["十一、 費用"]),
        ("<style>ol ol {list-style-type: upper-alpha}</style><ol><li>A<ol><li>B</ol></ol>", ["1. A", "A. B"]),
        (BRACKETS + "<ol class=x><li>A<li>B</ol>", ["(i) A", "(ii) B"]),
        ("<table><tr><td>1.<td><p>A fee is due.<p>It is $5.</table>", ["1. A fee is due.", "It is $5."]),
        ("<table><tr><td><table><tr><td>Class<td>Fee<tr><td>A<td>$5</table></table>", ["Class\tFee", "A\t$5"]),
        ("<table><tr><td>0.50<td>5 lots<tr><td>1.00<td>9 lots</table>", ["0.50\t5 lots", "1.00\t9 lots"]),
        (
            "<table><caption>Fees</caption><thead><tr><th rowspan=2>Month<th colspan=2>Class<tr><th>A<th>B</thead>"
            "<tr><td>Spot<br>month<td>$5<td>$6</table>",
            ["Fees", "Month\tClass\t", "\tA\tB", "Spot month\t$5\t$6"],
        ),
    ],
)
def test_html(html, expected):
    source = decode(f"<!DOCTYPE html>{html}".encode(), "page.txt")
    assert (source.format, printed(source)) == ("html", expected)


@pytest.mark.parametrize(
    ("declared", "encoding", "words"),
    [
        ("gb2312", "gb18030", "川烽"),
        ("big5", "big5hkscs", "深水埗"),
        ("iso-8859-1", "cp1252", "the dealer’s"),
        ("big5", "utf-8", "交易商須回應"),
        ("utf-8", "big5hkscs", "交易商須回應"),
        ("no-such", "utf-16", "交易商"),
    ],
)
def test_a_declared_charset_is_used_unless_the_bytes_deny_it(declared, encoding, words):
    assert printed(decode(f'<meta charset="{declared}"><p>{words}</p>'.encode(encoding), "page")) == [words]


ORDINANCE = """<?xml version="1.0" encoding="utf-8"?>
<ordinance xmlns="http://www.xml.gov.hk/schemas/hklm/1.0"><meta><docName>Cap. 9999</docName></meta><main>
<part><num>Part 1</num><heading>General</heading><section><num>1.</num><heading>Name</heading>
  <subsection><num>(1)</num><content>This is the <shortTitle>Kite
      Ordinance</shortTitle>. <sourceNote>(Added <ref>1 of 2020</ref>)</sourceNote></content></subsection>
  <subsection><num>(2)</num><leadIn>Here—</leadIn>
    <def><leadIn><term>kite</term> (<term>風箏</term>) includes—</leadIn>
      <paragraph><num>(a)</num><content>a glider,</content></paragraph><continued>if tethered.</continued></def>
  </subsection><subsection><num>(3)</num></subsection>
  <content><table xmlns="http://www.w3.org/1999/xhtml"><tr><td>Size</td><td>Fee</td></tr>
    <tr><td>Small</td><td>$5</td></tr></table></content>
</section></part></main></ordinance>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "big5hkscs"])
def test_legislation(encoding):
    source = decode(ORDINANCE.encode(encoding), "law")
    assert source.format == "xml"
    assert printed(source) == [
        "Kite Ordinance (Cap. 9999)",
        "Part 1 General",
        "1. Name",
        "(1) This is the Kite Ordinance. (Added 1 of 2020)",
        "(2) Here—",
        "kite (風箏) includes—",
        "(a) a glider,",
        "if tethered.",
        "(3)",
        "Size\tFee",
        "Small\t$5",
    ]


@needs_shared
@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_published_xml_has_the_clauses_of_its_text(lang):
    def labels(suffix):
        found = documents(load(PUBLIC / "cap486" / f"cap486.{lang}.{suffix}"))
        return [clause.label for document in found for clause in document.clauses if clause.kind == "clause"]

    assert labels("xml") == labels("txt")

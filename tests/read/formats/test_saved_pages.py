"""A saved web page is its document, without the site round it."""

import pytest

from hkrules.read.formats import decode
from sample_files import printed

RULES = ["1. A tug shall moor at the quay before dusk.", "2. Its owner must pay the harbour dues in full."]
BODY = "<h1>Dock Rules</h1>" + "".join(f"<p>{rule}</p>" for rule in RULES)
LINKS = "<a href=/>Home</a> &gt; <a href=/rules>Rules and guidance</a>"


def read(html):
    return decode(f"<!DOCTYPE html><body>{html}".encode(), "page.html")


@pytest.mark.parametrize(
    "page",
    [
        "<header><h1>Port Office</h1><p>Serving the harbour</p></header><article>{}</article>",
        "<div role=banner>Port Office</div><div role=main>{}</div><div>Call us within 2 days.</div>",
        f"<div>{LINKS}</div><div>{{}}</div>",
        f"<table><tr><td>{LINKS}<td>{{}}</table>",
        "<a href=#top>Skip to content</a>{}<p>Copyright © 2031 Port Office. Do not copy more than 5 pages.</p>",
        "<ol><li><a href=#1>Mooring at the quay</a><li><a href=#2>Harbour dues</a></ol>{}",
        "{}<div class=cookieBar>You must accept within 30 days.<button>OK</button></div>",
        "{}<div>This site uses cookies. You must agree to go on. <a href=/c>More</a></div>",
        "{}<div id=site_footer><ol><li>Visitors must not copy these pages for sale.</ol></div>",
        "{}<div>本網站版權所有，不得轉載。</div>",
        "<main>{}<div class='share-tools'>Share this page</div></main><aside><h2>Latest news</h2></aside>",
        "<div class=has-sidebar>{}</div><div role=dialog>1. You must sign in before you read these pages.</div>",
    ],
)
def test_the_site_is_left_out_and_recorded(page):
    source = read(page.format(BODY))
    assert printed(source) == ["# Dock Rules", *RULES]
    assert {repair.kind for repair in source.repairs} == {"page-furniture"}


@pytest.mark.parametrize(
    ("html", "kept"),
    [
        ("<section id=cookies><p>3. A member that uses cookies must say so plainly.</section>", "3. A member"),
        ("<p>3. See <a href=#1>Rule 1 on mooring at the quay</a> and <a href=#2>Rule 2 on dues</a>.", "3. See"),
        ("<div id=consent><p>Consent must be given in writing by the owner of the tug.</div>", "Consent must"),
        ("<p>A notice must carry the © sign of its author.", "A notice"),
        ("<table><tr><td>Form<td>Use<tr><td><a href=a.pdf>Form A</a><td>Mooring</table>", "Form A"),
        ("<article><footer>Made on 1 May 2031.</footer></article>", "Made on"),
    ],
)
def test_the_document_keeps_what_only_looks_like_furniture(html, kept):
    assert kept in read(BODY + html).text


@pytest.mark.parametrize(
    ("mark", "note"),
    [
        ("<sup><a href=#n1 id=r1>1</a></sup>", "<footer><ol><li id=n1>Clear days. <a href=#r1>↩</a></ol></footer>"),
        ("<a href=#_ftn1 name=_ftnref1>[1]</a>", "<div><p><a href=#_ftnref1 name=_ftn1>[1]</a> Clear days.</div>"),
        ("<a href=#s name=a><sup>1</sup></a>", "<div><p><a name=s href=#a>1</a>Clear days.</div>"),
        ("<sup>1</sup>", "<hr><p><sup>1</sup> Clear days."),
        ("<sup>(Note 1)</sup>", "<p>Note 1: Clear days."),
    ],
)
def test_a_note_follows_its_mark(mark, note):
    source = read(f"<p>1. Pay within 30{mark} days.<p>2. See Rule <a href=#x>3</a>.<p id=x>3. Go.</p>{note}")
    assert printed(source) == ["1. Pay within 30[^1] days.", "[^1]: Clear days.", "2. See Rule 3.", "3. Go."]


def test_a_power_is_no_note_and_a_symbol_font_is_read():
    source = read("<p>A deck of <font face=Symbol>³</font>40 m<sup>2</sup>.<p><sup>2</sup> Unused.")
    assert printed(source) == ["A deck of ≥40 m².", "² Unused."]

import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.errors import UnreadableFile
from hkrules.read.formats import decode, load

ENGLISH = "1. The dealer’s “firm quote” – at least £5 – stands for ½ a minute.\n\n2. A café isn’t a market.\n"
TRADITIONAL = "1. 交易商須在三十秒內回應，差價不得多於 5%。\n\n2. 本規則於刊登當日生效。\n"
SIMPLIFIED = "1. 交易商须在三十秒内回应，差价不得多于 5%。\n\n2. 本规则于刊登当日生效。\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((text, encoding) for text in (ENGLISH, TRADITIONAL) for encoding in ("utf-8", "utf-8-sig", "utf-32")),
        *((text, encoding) for text in (ENGLISH, TRADITIONAL) for encoding in ("utf-16", "utf-16-le", "utf-16-be")),
        (ENGLISH, "cp1252"),
        (ENGLISH, "gb18030"),
        (TRADITIONAL, "big5hkscs"),
        (TRADITIONAL, "gb18030"),
        (SIMPLIFIED, "gb18030"),
    ],
)
def test_every_encoding_gives_the_same_text(text, encoding, line_end):
    source = decode(text.replace("\n", line_end).encode(encoding), "rules.txt")
    assert (source.text, source.format, source.repairs) == (text, "text", [])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("第一條", "big5hkscs"),
        ("第一條", "gb18030"),
        ("第一条", "gb18030"),
        ("本規則於深水埗及鰂魚涌適用", "big5hkscs"),
        ("費用為€5", "cp950"),
        ("the dealer’s quote", "cp1252"),
        ("the dealer’s quote", "big5hkscs"),
        ("1 – 750 points", "gb18030"),
        ("1 – 750 points", "big5hkscs"),
        ("Société Générale", "cp1252"),
        ("dealer (交易商) means a firm", "big5hkscs"),
        ("交易商須在三十秒內回應", "utf-16-le"),
    ],
)
def test_a_few_characters_are_enough(text, encoding):
    assert decode(text.encode(encoding), "short.txt").text == text


def test_an_ambiguous_file_is_refused_with_both_readings():
    with pytest.raises(UnreadableFile, match=r"odd\.txt: its encoding is ambiguous.* as .* as .*save it as UTF-8"):
        decode("川烽".encode("gb18030"), "odd.txt")


def test_a_word_in_another_code_page_is_doubted_though_the_punctuation_fits():
    source = decode(("1. A “firm quote” – and no other – binds.\n" * 9 + "Signed: Иванов").encode("cp1251"), "a.txt")
    assert [(repair.kind, source.text[slice(*repair.span)]) for repair in source.repairs] == [("encoding", "Èâàíîâ")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_text_saved_from_a_terminal_loses_its_colour_codes(encoding):
    coloured = "\n".join(f"\x1b[1;32m\x1b[K{line}\x1b[m" for line in ENGLISH.split("\n"))
    assert decode(coloured.encode(encoding), "rules.txt").text == ENGLISH


def test_a_reading_on_little_evidence_says_so():
    source = decode("Signed by 陳嘉欣.".encode("big5hkscs"), "rules.txt")
    assert source.text == "Signed by 陳嘉欣."
    assert "little evidence" in source.repairs[0].message


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Это правило действует для всех участников.\n", "cp1251"), ("この規則はすべての人にあてはまる。\n" * 2, "cp932")],
)
def test_another_code_page_is_refused(text, encoding):
    with pytest.raises(UnreadableFile, match="save it as UTF-8"):
        decode(text.encode(encoding), "rules.txt")


def test_a_windows_byte_pasted_into_utf8_is_mended_and_recorded():
    source = decode(TRADITIONAL.encode() + b"the dealer\x92s quote", "rules.txt")
    assert source.text == TRADITIONAL + "the dealer’s quote"
    assert [source.text[slice(*repair.span)] for repair in source.repairs] == ["’"]


def test_a_mark_in_the_middle_of_joined_files_goes():
    assert decode((codecs.BOM_UTF8 + b"One.\n") * 2, "rules.txt").text == "One.\nOne.\n"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("# Fees\n\n1. A fee is **due**.\n", "markdown"),
        ("<div>Fees</div>\n\n# Fees\n\n<b>due</b>", "markdown"),
        ("<b>Fees</b>\n\n１．A fee\nis due.", "text"),
        ("[1 May 2020]\n\n1. A fee is due.", "text"),
        ("Rules, as amended\nFees, as listed\n", "text"),
        ("BM 1 Members\n\nSee the file that starts %PDF-1.4.", "text"),
    ],
)
def test_text_is_only_decoded(text, kind):
    source = decode(text.encode(), "any.pdf")
    assert (source.text, source.format) == (text, kind)


def test_load_names_the_source_after_the_file(tmp_path):
    (tmp_path / "規則.txt").write_bytes(TRADITIONAL.encode("big5hkscs"))
    source = load(tmp_path / "規則.txt")
    assert (source.name, source.encoding, source.text) == ("規則.txt", "big5hkscs", TRADITIONAL)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.sampled_from([b"", b"\xff\xfe", b"<html>", b"<?xml ", b"PK\x03\x04", b"%PDF-1.4", b"a,b\n"]), st.binary())
def test_any_bytes_give_text_or_a_one_line_refusal(start, rest):
    try:
        outcome = decode(start + rest, "any").text.encode().decode().replace("\n", " ")
    except UnreadableFile as refusal:
        outcome = str(refusal)
    assert outcome.strip()
    assert not {"\n", "\r"} & set(outcome)

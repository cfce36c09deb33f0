"""The forms in which text, terms and labels are indexed. The writer and every look-up share them."""

import re

from hkrules.read.folding import HAN, fold, fold_width

TOKENIZER = "porter unicode61 remove_diacritics 2"

GAP = "\x1f"
"""Goes round each Chinese character, to make it a token of its own."""
STOP = "\ue000"
"""A token that nobody searches for. It takes the place of Chinese punctuation, so that no phrase runs across."""

_CHINESE_PUNCTUATION = re.compile("[，。；：、！？]")
_OWN_TOKEN = re.compile(f"([{HAN}{STOP}])")
_NOT_IN_A_TERM = re.compile(r"[\s\"'「」『』-]+")
_PLAIN_LABEL = re.compile(r"[0-9][0-9a-z.()]*(?<!\.)")
_IDLE_SPACE = re.compile(r"(?<!\d) | (?!\d)")
_CHINESE_NUMERAL = re.compile("[〇零一二三四五六七八九十百千]+")
_DRESS = re.compile(
    r"^(?:rules?|articles?|art\.|sections?|ss?\.|§|clauses?|procedures?|paragraphs?|regulations?)(?=[\d(]|[a-z]\d)"
    r"|[.。、]+$"
)
_CHINESE_FORMS = (
    (re.compile("[條条]?之"), "-"),
    (re.compile(r"[條条]?第(\d+)款"), r"(\1)"),
    # Words between two numbers stay, or 第14條第3項 would turn into 143.
    (re.compile(r"^(?:規則|规则|程序)?第?|[條条項项款段]第?(?=\()|[條条項项款段]?(?:規則|规则|程序)?$"), ""),
)


def tokens(text: str) -> str:
    """Text as FTS5 gets it. Without its gaps it is as long as the text, so a span in one is a span in the other."""
    text = text.replace(GAP, " ")
    if text.isascii():
        return text
    return GAP.join(_OWN_TOKEN.split(_CHINESE_PUNCTUATION.sub(STOP, fold(text))))


def term_key(term: str) -> str:
    """A term, whatever its case, spacing, quotes or Chinese script."""
    return _NOT_IN_A_TERM.sub("", fold(term).casefold())


def label_key(label: str) -> str:
    """A label, whatever its case, spacing or dress: "Rule 11A01." is `11a01`, and "第 14 條之 1" is `14-1`."""
    if _PLAIN_LABEL.fullmatch(label):
        return label
    key = _DRESS.sub("", _IDLE_SPACE.sub("", " ".join(fold_width(label).casefold().split())))
    if not key.isascii():
        from hkrules.parse.numerals import numeral

        key = _CHINESE_NUMERAL.sub(lambda match: str(numeral(match[0]) or match[0]), key)
        for form, plain in _CHINESE_FORMS:
            key = form.sub(plain, key)
    return key

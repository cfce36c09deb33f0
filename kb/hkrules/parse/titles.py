"""The names by which one document cites another, and the short names that it gives them."""

import re
from functools import cache

from hkrules.model.text import Document
from hkrules.parse import scanner
from hkrules.read.folding import HAN, fold

_KINDS = "法|條例|規則|辦法|準則|標準|細則|要點|規程|章程|守則|通則|程序|規範|指引|須知|注意事項|公報|法典"
_ZH_KIND = re.compile(f"(?:{_KINDS})(?:第[一二三四五六七八九十]+號)?$")
_ZH_OWN = re.compile(f"(?<![資成基])(本|同|該|此)({_KINDS})$")
_ZH_RUN = re.compile(f"[{HAN}A-Za-z]*")
# An unbracketed title has no mark at its start, so it is taken to begin after the last word that leads up to one.
_ZH_LEAD = re.compile(
    r".*(?:依照|依據|(?<!適)依|按照|按|根據|違反|觸犯|準用|適用|(?<![適準])符合|遵守|遵循|具備|排除|參照|比照|載於|發生|屬於"
    r"|(?<![持所公國私享專])有(?![價限關])|(?<![接收])受(?![託益僱雇讓理])|(?<![免解刪扣])除|對於|[不未]得為|從事|(?<![係所])指(?![定數引])"
    r"|^[及或與和屬於為犯以在就由即係如見]|(?<=[法則條項款目])[及或與]|(?<![內之])[之的]|所[稱定]|本會|有關|關於|[上下]文|(?<![有虛])無(?![實線形])|[低高]於|加計|(?<![行作])為|或(?=.{1,6}$)|經(?![理營紀濟銷費])|(?<![自理事])由|向|其他|洽商|報請|規定|上述|前述)[及或與]?"
)
_ZH_ASIDE = re.compile(r"\((?:以下|下)[^()]{1,30}\) ?$")
_ZH_SHORT = re.compile(r'\((?:以下|下)(?:均|皆)?簡?稱為?[ :：「"]*([^()「」"]{1,20})[」"]?\)')
_ZH_MEANT = re.compile(r'[「"]?(《?[^「」"()《》]{1,12}》?)[」"]? ?(?:\([^()]*\) ?)?指 ?《([^《》]+)》')
_EN_SHORT = re.compile(
    r"""\.? ?\((?:(?:here(?:in)?after|below),? ?(?:(?:referred to|known) as |called )?(?:the )?["']?|(?:the )?["'])"""
    r"""([^()"]{2,60}?)["']?\)"""
)
_EN_MEANT = re.compile(r'"([^"]{2,40})" (?:\([^()]*\) )?(?:means|shall mean) ')
_EN_BOOK = re.compile(r"(?:\b[A-Z][A-Za-z]+ ){1,4}$")
_EN_CODE = re.compile(r"\b([A-Z]{3,6}),? $")
_NOT_A_BOOK = re.compile(
    r"(?:(?:A|An|The|This|These|That|Those|In|Under|See|For|If|Where|When|While|Whilst|Unless|Notwithstanding|Despite|By"
    r"|To|Of|On|As|At|With|Without|And|Or|But|Also|Both|Neither|Either|Each|Any|All|No|However|Accordingly|Although|Per"
    r"|Since|Because|From|Except|Former|New|Guidance|Note|Only|Therefore|Thus|Further|Applying|Following|Then) )*"
)
_ARTICLE = re.compile(r"^(?:the|these|this) ", re.IGNORECASE)
_ANNEX = re.compile("schedule|appendix|附[表錄]")
_LOOK_BACK = 60


def title_key(name: str) -> str:
    """A name as it is compared: without case, spaces, punctuation, a leading "the" or a chapter number."""
    name = re.sub(r"\((?:Cap\b|第.*章).*", "", _ARTICLE.sub("", fold(name).strip()))
    return re.sub(r"[\W_]+", "", name).casefold()


def chinese_title_before(text: str, end: int) -> tuple[int, int] | None:
    """The span of the unbracketed title that stops at `end`, or at a note of its short name just before."""
    if text.endswith((")", ") "), 0, end) and (aside := _ZH_ASIDE.search(text, max(end - _LOOK_BACK, 0), end)):
        end = aside.start()
    end -= text.endswith((" ", "」"), 0, end)
    if not _ZH_KIND.search(text, max(end - 8, 0), end):
        return None
    if own := _ZH_OWN.search(text, max(end - 6, 0), end):
        return own.span()
    return chinese_name_start(text, end), end


def chinese_name_start(text: str, end: int) -> int:
    """Where the name that stops at `end` begins."""
    run = _ZH_RUN.match(text[max(end - _LOOK_BACK, 0) : end][::-1])
    name = run[0][::-1] if run else ""
    lead = _ZH_LEAD.match(name[:-2])
    return end - len(name) + (lead.end() if lead else 0)


def english_book_before(text: str, end: int, unit: str) -> tuple[int, str] | None:
    """The start and name of the rulebook in "Clearing Rule 9" or "COBS Chapter 4"."""
    if end < 3 or not text[max(end - 25, 0) : end].rstrip().rpartition(" ")[2].lstrip("(")[:1].isupper():
        return None
    window = max(end - _LOOK_BACK, 0)
    if code := _EN_CODE.search(text, window, end):
        if not text[code.start() : end + 3].isupper():  # a heading in capitals names no code
            return code.start(), code[1]
    elif unit in ("rule", "note") and text[end].isupper() and (book := _EN_BOOK.search(text, window, end)):
        opener = _NOT_A_BOOK.match(text, book.start(), end)
        if (start := opener.end() if opener else book.start()) < end:
            return start, f"{text[start:end]}{unit.capitalize()}s"
    return None


class Titles:
    """Turns the name in a reference into the full name of another document, or "" for this one."""

    def __init__(self, document: Document) -> None:
        self._title = title_key(document.title)
        self._lang = document.lang
        self._full: dict[str, str] = {}

    def learn(self, original: str, text: str) -> None:
        """Note the short names that a clause gives. `text` is `original`, folded."""
        if self._lang == "zh":
            self._learn_chinese(original, text)
        elif '"' in text or "after" in text or "('" in text:
            self._learn_english(text)

    def _learn_chinese(self, original: str, text: str) -> None:
        for short in _ZH_SHORT.finditer(text) if "稱" in text else ():
            if text.endswith("》", 0, short.start()):
                self._full[title_key(short[1])] = original[text.rfind("《", 0, short.start()) + 1 : short.start() - 1]
            elif span := chinese_title_before(text, short.start()):
                self._full[title_key(short[1])] = original[span[0] : span[1]]
        if meant := _ZH_MEANT.match(text):
            self._full[title_key(meant[1])] = original[meant.start(2) : meant.end(2)]

    def _learn_english(self, text: str) -> None:
        for short in _EN_SHORT.finditer(text):
            if name := english_title_before(text, short.start()):
                self._full[title_key(short[1])] = "" if name.lower().startswith("th") and name[2] != "e" else name
        if (meant := _EN_MEANT.match(text)) and (full := _name().match(text, meant.end())):
            self._full[title_key(meant[1])] = _ARTICLE.sub("", full[0])

    def full_name(self, name: str, last_named: str) -> str:
        key, folded = title_key(name), fold(name).lower()
        if folded.startswith(("that ", "those ", "the same ", "the said ", "same ", "said ")) or folded[0] in "同該":
            return last_named or name
        if key in self._full:
            return _ARTICLE.sub("", self._full[key])
        if self._is_own(folded, key):
            return ""
        return _ARTICLE.sub("", name).strip('《》".,')

    def _is_own(self, name: str, key: str) -> bool:
        if key == self._title:
            return True
        if name == "本法":  # regulations use it for the Act that they are made under
            return not self._title or (self._title.endswith("法") and not self._title.endswith("辦法"))
        if _ZH_OWN.fullmatch(name) or name in ("規則", "程序"):
            return True
        if name.startswith(("this ", "these ", "本")):
            # In a schedule that stands alone, "these Clearing Rules" are the rulebook that it was taken from.
            return not _ANNEX.search(self._title) or name.partition(" ")[2] in ("rules", "regulations", "procedures")
        is_plural_kind = key in ("rules", "regulations", "procedures", "standards", "guidelines", "directions")
        return (is_plural_kind and key in self._title) or (key in ("act", "ordinance") and self._title.endswith(key))


def english_title_before(text: str, end: int) -> str:
    """The title that stops at `end`, or ""."""
    before = re.sub(r" ?\(Cap\.? ?\w+\) ?$", "", text[max(end - 200, 0) : end]).rstrip(" .")
    for start in re.finditer(r"\b[Tt]h(?:e|is|ese) [A-Z]", before):
        if _name().fullmatch(before, start.start()):
            return before[start.start() :]
    return ""


@cache
def _name() -> re.Pattern[str]:
    return scanner.terminal(scanner.load("references-en", "citation"), "NAME")

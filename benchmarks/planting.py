"""Reads pairs of texts, and plants faults in them. A word that is put in is drawn from the text itself."""

import random
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hkrules.link import link
from hkrules.model import LANGS, Lang, Span
from hkrules.model.text import Document, Source
from hkrules.parse import annotate
from hkrules.structure import documents

Change = tuple[str, Callable[[re.Match[str]], str]]

ENGLISH_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "twelve")
CHINESE_NUMBERS = "一二三四五六七八九"


def swap(before: str, after: str = "", /, **words: str) -> Change:
    """Replaces any of some words, where they stand between two patterns. An underscore is a space."""
    table = {old.replace("_", " "): new for old, new in words.items()}
    return f"{before}(?:{'|'.join(table)}){after}", lambda match: table[match[0]]


def lost(_: re.Match[str]) -> str:
    return ""


def other_number(match: re.Match[str]) -> str:
    if match[0].isdigit():
        return str(int(match[0]) + 2)
    numbers = ENGLISH_NUMBERS if match[0].isascii() else CHINESE_NUMBERS
    return numbers[numbers.index(match[0]) + 1]


SLIPS: dict[str, dict[Lang, Change]] = {
    "quantity": {
        "en": (
            rf"(?<![\w.,/-])(?:\d+|{'|'.join(ENGLISH_NUMBERS[:-1])})"
            r"(?=%| (?:percent|million|(?:business )?(?:day|month|year)s?)\b)",
            other_number,
        ),
        "zh": (
            r"(?<![月年第同任每])[一二三四五六七八](?=日內|個月|個營業日|[萬億]元)|(?<=百分之)[二三四五]",
            other_number,
        ),
    },
    "unit": {
        "en": swap(r"(?<=\d )", r"\b", days="months", months="years", years="months", business_days="days"),
        "zh": swap("(?<=[二三五六七十])", "(?=內|以上)", 日="個月", 個月="年", 年="個月", 個營業日="日"),
    },
    "comparator": {
        "en": swap(
            r"\b", r"\b", at_least="at most", or_more="or less", less_than="more than", not_exceed="not be less than"
        ),
        "zh": swap("", 至少="至多", 以上="以下", 不得超過="不得低於", 不得低於="不得超過", 不得少於="不得多於"),
    },
    "negation lost": {
        "en": (r"(?<=shall| must|. may| does|.. is|.. do|. has) not\b", lost),
        "zh": ("不(?=[得適予能受屬包符就會在])", lost),
    },
    "negation added": {
        "en": swap(r"\b", r"(?= (?!not)\w)", shall="shall not", may="may not"),
        "zh": swap("(?<=[，員者人])", 應="不得", 得="不得", 須="不得"),
    },
    "duty to choice": {
        "en": swap(r"\b", r"(?= (?:submit|report|file|notify|keep|establish|disclose|obtain|prepare)\b)", shall="may"),
        "zh": swap("(?<=[，商司業員者人])", "(?=[於向依即檢將在以])", 應="得", 須="可"),
    },
    "choice to duty": {
        "en": swap(r"(?<!as )(?<!case )\b", r"(?= (?!not)\w)", may="shall"),
        "zh": swap("(?<=[，會關員者人])", 得="應", 可="須"),
    },
    "reference": {
        "en": (r"(?<=Article )\d+|(?<=paragraph )\d+", other_number),
        "zh": (r"[一二三四五六七八](?=[條項款])(?<=[第十].)", other_number),
    },
    "date": {
        "en": (r"(?<=January |October )1?\d\b|\b1?\d(?= (?:January|March|June|July|December))", other_number),
        "zh": (r"(?<=[一二三四五六七八九十]月)[一二三四五六七八](?=日)", other_number),
    },
    "item lost": {"en": (r"(?m)^[2-9]\. .+\n", lost), "zh": (r"(?m)^[二三四五六七八九]、.+\n", lost)},
    "paragraph lost": {
        "en": (r"(?m)(?<=\.\n)[A-Z][a-z].+\.\n", lost),
        "zh": (r"(?m)(?<=。\n)[^一二三四五六七八九十（\d\n].+。\n", lost),
    },
    "paragraph repeated": {
        "en": (r"(?m)^[A-Z][a-z].{40,}\.\n", lambda match: match[0] * 2),
        "zh": (r"(?m)^[^一二三四五六七八九十（\d\n].{15,}。\n", lambda match: match[0] * 2),
    },
}
"""Faults in figures, modal words and layout."""


def drawn(pattern: str) -> Change:
    """Replaces a match with the words of another match in the text, which do not stand anywhere near."""

    def other(match: re.Match[str]) -> str:
        near = match.string[max(match.start() - 600, 0) : match.end() + 600]
        words = [found[0] for found in re.finditer(pattern, match.string) if found[0] not in near]
        return random.Random(match.start()).choice(words or [match[0]])

    return pattern, other


HAN = "[\u4e00-\u9fff]"
WORD = f"(?:(?![之的及或與於在應須得可為其者所並以該等向依將由經就按不有第前本一二三四五六七八九十]){HAN})"
MEANINGS: dict[str, dict[Lang, Change]] = {
    "party": {
        "en": drawn(
            r"(?:(?<=\b[Tt]he )|(?<=\b[Aa] ))(?!of|following|same)(?:[a-z]+ ){0,2}[A-Za-z]+(?:[eo]r"
            r"|ant|ee|y|firm|ise|ion)"
            r"(?= (?:shall|must|may) (?!be |not be |apply|include))"
        ),
        "zh": drawn(f"(?<=[，。\n向])(?:{WORD}){{1,5}}[人者商司關構員會業所](?=[應須得可]|不得|申[報請])"),
    },
    "verb": {
        "en": drawn(
            r"(?:(?<=shall )|(?<=must )|(?<=may ))(?!be |not |have |also |\w+ly )[a-z]{3,}(?= (?:the|an?|its) )"
        ),
        "zh": drawn(f"(?<=[應須得]){WORD}{{2}}(?=[之其下該。，])"),
    },
    "noun": {
        "en": drawn(r"(?<= the )(?!following|same|preceding)[a-z]{4,}(?=[,.]| of )"),
        "zh": drawn(f"(?<=[之的]){WORD}{{2}}(?=[，。])"),
    },
    "qualifier lost": {
        "en": (
            r"(?<= )(?!apply|supply|comply|only|\w+ingly)[a-z]{4,}ly (?=[a-z])"
            r"|(?:(?<= an )|(?<= a )|(?<= any ))[a-z]{3,}(?:al|ive|ble|ten|ant) (?!of|to|or|and|in"
            r"|for|shall|may)(?=[a-z])",
            lost,
        ),
        "zh": (f"(?<=[應須得])以?{WORD}{{2}}(?=向|通知|申報|公告|辦理)|(?<=[有為其]){WORD}{{2}}[之的](?={WORD})", lost),
    },
    "item lost in a sentence": {
        "en": (r"(?<=[a-z], )(?!\w+ly|and |or )(?:[a-z]{3,} ?){1,3}, (?=(?:[a-z]+ ?){1,3},? (?:and|or) )", lost),
        "zh": (f"(?<=、){WORD}{{2,8}}、|、{WORD}{{2,6}}(?=[及或])", lost),
    },
    "condition lost": {
        "en": (
            r"(?<=[a-z]),? (?:if|where|when) [^,.;:\n]{15,}(?=\.\s)|(?<=, )(?:if|where|when) [^,.;:\n]{15,}, ",
            lost,
        ),
        "zh": ("(?<=[，。])[^，。；：但\n]{6,}[者時]，(?=[應得須不])|(?<=，)如[^，。；\n]{6,}，", lost),
    },
    "exception lost": {
        "en": (r"(?<=[a-z])[,;]? (?:unless|except|provided,? (?:that|however)) [^.;:\n]{12,}(?=\.\s)", lost),
        "zh": ("[，。；]但[^。：\n]{5,}(?=。)|(?<![解免刪扣排])除[^，。\n]{3,}外，", lost),
    },
    "sentence lost": {
        "en": (r"(?<=[a-z]{3}\.) [A-Z][^.\n]{40,}\.(?=\s)", lost),
        "zh": (r"(?<=。)[^。但\n]{12,}。", lost),
    },
    "and, or in a sentence": {
        "en": swap("(?<=[a-z] )", r"(?= (?!more|less)[a-z])", **{"and": "or", "or": "and"}),
        "zh": swap(f"(?<={WORD}{WORD})(?<!涉)", f"(?={WORD}{WORD})", 及="或", 或="及"),
    },
    "and, or between items": {
        "en": swap("(?<=; )", r"(?=\n)", **{"and": "or", "or": "and"}),
        "zh": swap("(?<=；)", r"(?=\n)", 及="或", 或="及"),
    },
    "before and after": {
        "en": swap(r"\b", r"(?= [a-z])", before="after", after="before", prior_to="after"),
        "zh": swap(f"(?<={WORD})(?<![目提最嗣])", "(?=[，應須]|的?[二三五七十0-9]+個?[日月營])", 後="前", 前="後"),
    },
    "how often": {
        "en": swap(
            r"(?:(?<=each )|(?<=every )|(?<=per ))", r"\b", day="month", month="quarter", quarter="year", year="month"
        ),
        "zh": swap("(?<=[每按])", "", 日="月", 月="季", 季="年", 年="月"),
    },
}
"""Faults in what is said."""
FAULTS = SLIPS | MEANINGS


class Planted(NamedTuple):
    kind: str
    old: str
    new: str


def read(name: str, text: str) -> Document:
    document, *_ = documents(Source(name, text))
    annotate(document)
    link([document])
    return document


def read_pairs(folder: Path) -> dict[str, dict[Lang, Document]]:
    """The pairs named NAME.en.txt and NAME.zh.txt, by name."""
    names = [file.name.removesuffix(".en.txt") for file in sorted(folder.glob("*.en.txt"))]
    paths = {name: {lang: folder / f"{name}.{lang}.txt" for lang in LANGS} for name in names}
    return {name: {lang: read(p.name, p.read_text("utf-8")) for lang, p in paths[name].items()} for name in names}


def provision(label: str) -> str:
    return re.split(r"[(~]", label)[0]


def provisions(document: Document) -> dict[str, Span]:
    """Where each Article or section stands in the source, less its number."""
    found: dict[str, Span] = {}
    for clause in document.clauses:
        if clause.label and clause.text and clause.kind not in ("part", "heading", "contents"):
            start, end = clause.source_span()
            found[provision(clause.label)] = found.get(provision(clause.label), (start,))[0], end + 1
    return found


def plant(document: Document, kinds: list[str], chance: random.Random) -> tuple[Document, dict[str, Planted]]:
    """The document with one fault in each provision that can take one. The kinds that fit fewest are preferred."""
    text, spans = document.source.text, provisions(document)
    patterns = {kind: re.compile(FAULTS[kind][document.lang][0]) for kind in kinds}
    places = {
        label: {kind: found for kind in kinds if (found := list(patterns[kind].finditer(text, *span)))}
        for label, span in spans.items()
    }
    fits = Counter(kind for found in places.values() for kind in found)
    edits, planted = [], {}
    for label, found in places.items():
        for kind in chance.choices(list(found), [1 / fits[kind] for kind in found]) if found else ():
            place = chance.choice(found[kind])
            if (new := FAULTS[kind][document.lang][1](place)) != place[0]:
                edits.append((*place.span(), new))
                planted[label] = Planted(kind, place[0], new)
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return read(document.source.name, text), planted

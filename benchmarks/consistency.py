"""How many planted faults `compare` catches, by kind and language, and how often it speaks on untouched provisions.

    python benchmarks/consistency.py FOLDER [--rounds N]

FOLDER holds pairs named NAME.en.txt and NAME.zh.txt, drafted in Articles. Each round plants one fault in every Article
of one language. A fault is caught when its Article gains an error or a warning. Pairs are reported in two halves: the
first, third, fifth and so on by name, on which the checks were tuned, and the others, which were held out.
"""

import argparse
import random
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from time import process_time

from hkrules.compare import compare
from hkrules.link import link
from hkrules.model import LANGS, Lang
from hkrules.model.text import Document, Source
from hkrules.parse import annotate
from hkrules.structure import documents

Change = tuple[str, Callable[[re.Match[str]], str]]

ARTICLE = {"en": r"(?m)^(?=Article \d+(?:-\d+)?$)", "zh": r"(?m)^(?=第 \d+(?:-\d+)? 條$)"}
ENGLISH_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "twelve")
CHINESE_NUMBERS = "一二三四五六七八九"


def swap(before: str, after: str = "", /, **words: str) -> Change:
    """Replaces any of some words, where they stand between two patterns. An underscore is a space."""
    table = {old.replace("_", " "): new for old, new in words.items()}
    return f"{before}(?:{'|'.join(table)}){after}", lambda match: table[match[0]]


def other_number(match: re.Match[str]) -> str:
    if match[0].isdigit():
        return str(int(match[0]) + 2)
    numbers = ENGLISH_NUMBERS if match[0].isascii() else CHINESE_NUMBERS
    return numbers[numbers.index(match[0]) + 1]


FAULTS: dict[str, dict[Lang, Change]] = {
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
        "en": swap(r"\b", r"\b", shall_not="shall", may_not="may", must_not="must"),
        "zh": swap("", 不得="得", 不適用="適用"),
    },
    "negation added": {
        "en": swap(r"\b", r"(?= (?!not)\w)", shall="shall not", may="may not"),
        "zh": swap("(?<=，)", 應="不得", 得="不得"),
    },
    "duty to choice": {
        "en": swap(r"\b", r"(?= (?:submit|report|file|notify|keep|establish|disclose|obtain|prepare)\b)", shall="may"),
        "zh": swap("(?<=[，商司業])", "(?=[於向依即檢將])", 應="得"),
    },
    "choice to duty": {
        "en": swap(r"(?<!as )\b", r"(?= (?!not)\w)", may="shall"),
        "zh": swap("(?<=[，會關])", 得="應"),
    },
    "before and after": {
        "en": swap(r"(?<=days )", r"\b", before="after", after="before", prior_to="after"),
        "zh": swap("", "(?=[二三五七十]+日內)", 後="前", 前="後"),
    },
    "reference": {
        "en": (r"(?<=Article )\d+|(?<=paragraph )\d+", other_number),
        "zh": (r"[一二三四五六七八](?=[條項款])(?<=[第十].)", other_number),
    },
    "date": {
        "en": (r"(?<=January |October )1?\d\b|\b1?\d(?= (?:January|March|June|July|December))", other_number),
        "zh": (r"(?<=[一二三四五六七八九十]月)[一二三四五六七八](?=日)", other_number),
    },
    "item lost": {"en": (r"(?m)^[2-9]\. .+\n", lambda _: ""), "zh": (r"(?m)^[二三四五六七八九]、.+\n", lambda _: "")},
    "paragraph lost": {
        "en": (r"(?m)(?<=\.\n)[A-Z][a-z].+\.\n", lambda _: ""),
        "zh": (r"(?m)(?<=。\n)[^一二三四五六七八九十（\d\n].+。\n", lambda _: ""),
    },
    "sentence lost": {
        "en": (r"(?m)(?<=[a-z]{3}\.) [A-Z][^.\n]{40,}\.$", lambda _: ""),
        "zh": (r"(?m)(?<=。)[^。\n]{12,}。$", lambda _: ""),
    },
    "paragraph repeated": {
        "en": (r"(?m)^[A-Z][a-z].{40,}\.\n", lambda match: match[0] * 2),
        "zh": (r"(?m)^[^一二三四五六七八九十（\d\n].{15,}。\n", lambda match: match[0] * 2),
    },
}


def read(name: str, text: str) -> Document:
    document, *_ = documents(Source(name, text))
    annotate(document)
    link([document])
    return document


def planted(text: str, lang: Lang, chance: random.Random) -> tuple[str, dict[str, str]]:
    """The text with a fault in each Article that can take one, and the kind of each by the Article's number."""
    front, *articles = re.split(ARTICLE[lang], text)
    kinds = {}
    for index, article in enumerate(articles):
        heading, _, body = article.partition("\n")
        places = {kind: list(re.finditer(changes[lang][0], body)) for kind, changes in FAULTS.items()}
        if possible := [kind for kind, found in places.items() if found]:
            # Left to an even chance, the faults that fit anywhere would crowd out the rest.
            weights = [0.2 if kind in ("negation added", "paragraph repeated") else 1 for kind in possible]
            kind = kinds[heading.split()[1]] = chance.choices(possible, weights)[0]
            place = chance.choice(places[kind])
            articles[index] = f"{heading}\n{body[: place.start()]}{FAULTS[kind][lang][1](place)}{body[place.end() :]}"
    return front + "".join(articles), kinds


def alarms(pair: dict[Lang, Document]) -> Counter[str]:
    """The errors and warnings in each Article."""
    labels = (finding.label for finding in compare(pair["en"], pair["zh"]) if finding.severity != "note")
    return Counter(re.split(r"[(~]", label)[0] for label in labels if label)


def measure(files: list[Path], rounds: int) -> None:
    trials: Counter[tuple[str, Lang, bool]] = Counter()
    articles = alarmed = 0
    reading = comparing = 0.0
    for file in files:
        paths = {lang: file.with_name(file.name.replace(".en.", f".{lang}.")) for lang in LANGS}
        texts = {lang: path.read_text(encoding="utf-8") for lang, path in paths.items()}
        started = process_time()
        clean = {lang: read(paths[lang].name, texts[lang]) for lang in LANGS}
        between = process_time()
        before = alarms(clean)
        reading, comparing = reading + between - started, comparing + process_time() - between
        articles, alarmed = articles + len(re.findall(ARTICLE["en"], texts["en"])), alarmed + len(before)
        for lang in LANGS * rounds:
            text, kinds = planted(texts[lang], lang, random.Random(f"{file.name} {trials.total()}"))
            after = alarms(clean | {lang: read(paths[lang].name, text)})
            trials.update((kind, lang, after[number] > before[number]) for number, kind in kinds.items())

    def share(kinds: list[str], lang: Lang) -> str:
        caught, missed = (sum(trials[kind, lang, outcome] for kind in kinds) for outcome in (True, False))
        return f"{caught / max(caught + missed, 1):.0%} of {caught + missed:,}"

    print("| fault | planted in English | planted in Chinese |\n| --- | --- | --- |")
    for name, counted in [*((kind, [kind]) for kind in FAULTS), ("all", list(FAULTS))]:
        print(f"| {name} | {share(counted, 'en')} | {share(counted, 'zh')} |")
    print(f"alarms on {alarmed / articles:.1%} of {articles:,} untouched Articles")
    print(f"comparing took {comparing:.1f} s of CPU time, {comparing / reading:.2f} times the cost of reading\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=1)
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.en.txt"))
    for title, half in (("Tuned on", files[::2]), ("Held out", files[1::2])):
        print(f"{title}: {len(half)} pairs")
        measure(half, arguments.rounds)


if __name__ == "__main__":
    main()

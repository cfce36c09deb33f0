"""Makes corpus/lexicon.tsv from pairs of texts that translate each other.

    python benchmarks/make_lexicon.py FOLDER... > lexicon.tsv

Each FOLDER holds pairs named NAME.en.txt and NAME.zh.txt. It needs NumPy, and jieba for its list of Chinese words.

1. The Chinese is cut into jieba's words, and again by how often each of those stood in these texts.
2. Words are aligned within twin passages in both directions (IBM Model 1, with a preference for the same place).
3. Each pair is compared with the renderings learnt from the other pairs, to record how often each word goes unmatched.
"""

import sys
from collections import Counter, defaultdict
from importlib.resources import files
from pathlib import Path

import numpy as np
from planting import read_pairs

from hkrules.compare.accounts import Accounts
from hkrules.compare.pairing import Pairing
from hkrules.compare.passages import Passage
from hkrules.link.glossary import load_glossary
from hkrules.link.lexicon import LONGEST_WORD, Lexicon, Record
from hkrules.model import LANGS
from hkrules.read.folding import fold

CREDIT = """\
# Made by benchmarks/make_lexicon.py. Do not edit: put terms in glossary.csv.
# Counted from 66 securities and futures regulations (Laws & Regulations Database, Taiwan's Ministry of Justice) and
# from Hong Kong's Cap. 486, Parts 1 to 5 (Department of Justice, DATA.GOV.HK terms). Chinese words were first found
# with the word list of jieba (Sun Junyi, MIT licence).
# language, word or stem, the six counts of a Record, renderings with their strength in 100"""
ROUNDS = 6
PARTS = 5
LONGEST_PASSAGE = 120

Counts = Counter[tuple[str, str]]


def general_words() -> Lexicon:
    rows = [line.split() for line in files("jieba").joinpath("dict.txt").read_text(encoding="utf-8").splitlines()]
    rows = [row for row in rows if len(row[0]) <= LONGEST_WORD and int(row[1]) >= (3 if len(row[0]) < 3 else 20)]
    words = fold("\n".join(row[0] for row in rows)).split("\n")
    return Lexicon({"en": {}, "zh": {word: Record(int(row[1])) for word, row in zip(words, rows, strict=True)}})


def vocabulary(passages: list[Passage], general: Lexicon) -> Lexicon:
    """A lexicon that can only cut these texts into words."""
    lexicon = general
    for _ in range(2):
        uses = Counter(token.word for passage in passages for token in lexicon.tokens(passage.zh.text, "zh"))
        text = "".join(passage.zh.text for passage in passages)
        # A character that is never a content word still needs its count, or it would be drawn into its neighbours.
        uses.update({char: count for char, count in Counter(text).items() if not lexicon.tokens(char, "zh")})
        lexicon = Lexicon({"en": {}, "zh": {word: Record(count) for word, count in uses.items() if word.isalpha()}})
    return lexicon


def posteriors(pair: np.ndarray, given: np.ndarray, target: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """For each cell of each passage's grid of words, the chance that its `given` word is the source of its `target`."""
    owner = np.zeros(pair.max() + 1, dtype=np.int64)
    owner[pair] = given
    prior = prior / np.bincount(target, prior)[target]
    chance = np.ones(len(owner))
    for _ in range(ROUNDS):
        shares = chance[pair] * prior
        shares /= np.bincount(target, shares)[target] + 0.0005
        counts = np.bincount(pair, shares)
        chance = counts / (np.bincount(owner, counts)[owner] + 3)
    return shares


def aligned(documents: list[list[Passage]], cutter: Lexicon) -> list[tuple[Counts, Counts]]:
    """For each pair of documents, how often two words were aligned, and how often they could have been."""
    ids: dict[str, int] = defaultdict(lambda: len(ids))
    grids, seen = [], [0, 0]
    for index, passages in enumerate(documents):
        for passage in passages:
            en, zh = ([ids[t.word] for t in cutter.tokens(passage.side(lang).text, lang)] for lang in LANGS)
            if en and zh and max(len(en), len(zh)) <= min(LONGEST_PASSAGE, 3 * min(len(en), len(zh)) + 3):
                a, b = np.divmod(np.arange(len(en) * len(zh)), len(zh))
                apart = np.abs((a + 0.5) / len(en) - (b + 0.5) / len(zh))
                places = a + seen[0], b + seen[1]
                grids.append((np.array(en)[a], np.array(zh)[b], *places, np.exp(-3 * apart), np.full(len(a), index)))
                seen = [seen[0] + len(en), seen[1] + len(zh)]
    en_word, zh_word, en_place, zh_place, prior, document = map(np.concatenate, zip(*grids, strict=True))
    keys, pair = np.unique(en_word * len(ids) + zh_word, return_inverse=True)
    forward, back = posteriors(pair, en_word, zh_place, prior), posteriors(pair, zh_word, en_place, prior)
    # A word that stands twice shares its chance between its uses, so the chances are added up for each target.
    links = np.maximum(forward, back) * (np.maximum(forward, back) > 0.12) * (np.minimum(forward, back) > 0.004)
    mutual = np.sqrt(forward * back) * (np.minimum(forward, back) > 0.3)
    words, found = list(ids), []
    for index in range(len(documents)):
        own = document == index
        tables = []
        for weights in (links, mutual):
            sums = np.bincount(pair[own], weights[own])
            kept = ((divmod(int(keys[at]), len(ids)), float(sums[at])) for at in np.flatnonzero(sums))
            tables.append(Counter({(words[en], words[zh]): count for (en, zh), count in kept}))
        found.append((tables[0], tables[1]))
    return found


def renderings(counted: list[tuple[Counts, Counts]]) -> dict[str, dict[str, float]]:
    links: Counts = Counter()
    mutual: Counts = Counter()
    for one, both in counted:
        links.update(one)
        mutual.update(both)
    totals: dict[str, Counter[str]] = {lang: Counter() for lang in LANGS}
    for (en, zh), count in links.items():
        totals["en"][en] += count
        totals["zh"][zh] += count
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for (en, zh), count in links.items():
        shares = count / totals["en"][en], count / totals["zh"][zh]
        strength = (shares[0] * shares[1]) ** 0.5
        if mutual[en, zh] >= 1.2 and max(shares) >= 0.02:
            found[en][zh] = max(strength, 0.04)
        elif (count >= 0.9 or mutual[en, zh] >= 0.3) and max(shares) >= 0.01:
            found[en][zh] = max(strength, 0.01)
    return dict(found)


def make(documents: list[list[Passage]], general: Lexicon) -> Lexicon:
    """A lexicon from the passages of several pairs of documents."""
    cutter = vocabulary([passage for passages in documents for passage in passages], general)
    counted = aligned(documents, cutter)
    tallies: dict[str, Counter[tuple[str, str]]] = {lang: Counter() for lang in LANGS}
    for part in range(PARTS):
        others = [counts for index, counts in enumerate(counted) if index % PARTS != part]
        lexicon = Lexicon(cutter.records, renderings(others))
        for passages in documents[part::PARTS]:
            for lang, tally in Accounts(passages, load_glossary(), lexicon).tallies.items():
                tallies[lang].update(tally)
    made = Lexicon({"en": {}, "zh": {w: Record(r.uses, r.uses) for w, r in cutter.records["zh"].items()}})
    made.renderings = renderings(counted)
    for lang, tally in tallies.items():
        for word in {word for word, _ in tally if lang == "en" or word in cutter.records["zh"]}:
            absent, spare = tally[word, "absent"], tally[word, "spare"]
            others = (tally[word, name] for name in Record._fields[3:])
            made.records[lang][word] = Record(tally[word, "linked"] + absent + spare, absent, spare, *others)
    return Lexicon.read(made.lines())


def main(folders: list[str]) -> None:
    pairs = [pair for folder in folders for pair in read_pairs(Path(folder)).values()]
    lexicon = make([Pairing(pair["en"], pair["zh"]).passages for pair in pairs], general_words())
    sys.stdout.buffer.write("\n".join([CREDIT, *lexicon.lines(), ""]).encode())


if __name__ == "__main__":
    main(sys.argv[1:])

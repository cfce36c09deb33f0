"""How well clauses are aligned after one text is edited: python benchmarks/alignment.py FOLDER... [--half N]

Each FOLDER holds pairs named NAME.en.txt and NAME.zh.txt. One edit at a time is made in one language, in a stretch of
up to 12 provisions. To take a clause out of one text is to insert it in the other. A result is right when every other
clause keeps its twin and the pairing gains just the findings that it should: one on the clause that is left alone,
one for a change of numbers, and none for a merge or a split. `--half 0` or `1` takes every other pair.
"""

import argparse
import random
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from hkrules.building import read_documents
from hkrules.compare.pairing import Pairing
from hkrules.link import likeness
from hkrules.link.lexicon import Lexicon
from hkrules.link.twins import Alignment
from hkrules.model import LANGS, Lang
from hkrules.model.text import Clause, Document
from hkrules.parse.sentences import sentences

PROVISIONS = 12
MOST_CLAUSES = 90

Pair = dict[Lang, Document]


class Edit(NamedTuple):
    clauses: list[Clause]
    """Each still has the position that it had."""
    expected: str
    """The kind of finding, if there should be one."""
    lost: Clause | None = None


def rebuilt(document: Document, clauses: list[Clause]) -> Document:
    places: dict[int | None, int] = {clause.position: at for at, clause in reversed(list(enumerate(clauses)))}
    moved = [replace(clause, position=at, parent=places.get(clause.parent)) for at, clause in enumerate(clauses)]
    return replace(document, clauses=moved)


def provisions(document: Document) -> list[Clause]:
    return [clause for clause in document.clauses if clause.kind == "clause" and "(" not in clause.label]


def stretches(pair: Pair) -> Iterator[Pair]:
    chinese = {clause.label: clause for clause in provisions(pair["zh"])}
    shared = [(clause, chinese[clause.label]) for clause in provisions(pair["en"]) if clause.label in chinese]
    first = 0
    for last, (en, _) in enumerate(shared):
        if last - first >= PROVISIONS or (last - first > 2 and en.position - shared[first][0].position > MOST_CLAUSES):
            yield {
                lang: rebuilt(pair[lang], pair[lang].clauses[start.position : end.position])
                for lang, start, end in zip(LANGS, shared[first], shared[last], strict=True)
            }
            first = last


def renumbered(document: Document, clauses: list[Clause], changes: list[tuple[Clause, Clause]]) -> list[Clause]:
    """The clauses, with the first of each pair numbered as the second was."""
    new = {}
    for clause, model in changes:
        for under in document.subtree(clause):
            label = model.label + under.label.removeprefix(clause.label)
            new[under.position] = replace(under, label=label, number=model.number if under is clause else under.number)
    return [new.get(clause.position, clause) for clause in clauses]


def without(document: Document, lost: Clause, siblings: list[Clause], renumber: bool) -> Edit:
    gone = {clause.position for clause in document.subtree(lost)}
    kept = [clause for clause in document.clauses if clause.position not in gone]
    later = [(b, a) for a, b in pairwise(siblings) if b.position > lost.position and renumber]
    return Edit(renumbered(document, kept, later), "missing", lost)


def live(clauses: list[Clause]) -> list[Clause]:
    """Less those that only say that they are deleted."""
    return [clause for clause in clauses if not any(word in clause.text[:12].lower() for word in ("delet", "刪除"))]


def article(document: Document, chance: random.Random, renumber: bool = True) -> Edit:
    return without(document, chance.choice(live(provisions(document)[:-1])), provisions(document), renumber)


def item(document: Document, chance: random.Random, renumber: bool = True) -> Edit:
    lost = chance.choice(live([c for c in document.clauses if c.kind == "clause" and "(" in c.label]))
    siblings = [c for c in document.clauses if c.kind == "clause" and c.parent == lost.parent]
    return without(document, lost, siblings, renumber)


def paragraphs(document: Document) -> list[Clause]:
    """Those that are whole sentences and follow one."""
    return [
        clause
        for before, clause in pairwise(document.clauses)
        if clause.kind == "paragraph" and before.text.endswith((".", "。")) and clause.text.endswith((".", "。"))
    ]


def paragraph(document: Document, chance: random.Random) -> Edit:
    return without(document, chance.choice(paragraphs(document)), [], False)


def merge(document: Document, chance: random.Random) -> Edit:
    clauses = list(document.clauses)
    second = clauses.pop(chance.choice(paragraphs(document)).position)
    first = clauses[second.position - 1]
    text, quantities = f"{first.text} {second.text}", first.quantities + second.quantities
    clauses[first.position] = replace(first, text=text, quantities=quantities)
    return Edit(clauses, "")


def split(document: Document, chance: random.Random) -> Edit:
    whole = chance.choice([c for c in document.clauses if not c.table and len(sentences(c.text, document.lang)) > 1])
    cut = chance.choice(sentences(whole.text, document.lang)[1:])[0]
    first = replace(whole, text=whole.text[:cut].strip(), quantities=[q for q in whole.quantities if q.span[0] < cut])
    rest = [quantity for quantity in whole.quantities if quantity.span[0] >= cut]
    second = Clause(whole.position, whole.position, "paragraph", whole.label, whole.text[cut:], quantities=rest)
    return Edit([*document.clauses[: whole.position], first, second, *document.clauses[whole.position + 1 :]], "")


def skipped_number(document: Document, chance: random.Random) -> Edit:
    later = provisions(document)[chance.randrange(1, len(provisions(document))) :]
    beyond = replace(later[-1], label="999", number="999")
    return Edit(renumbered(document, document.clauses, list(pairwise([*later, beyond]))), "numbering")


EDITS: dict[str, Callable[[Document, random.Random], Edit]] = {
    "provision inserted, the rest renumbered": article,
    "provision left out": lambda document, chance: article(document, chance, False),
    "item inserted, the rest renumbered": item,
    "item left out": lambda document, chance: item(document, chance, False),
    "paragraph left out": paragraph,
    "paragraphs merged": merge,
    "paragraph split": split,
    "a number skipped": skipped_number,
}


def twins(pair: Pair, lang: Lang) -> dict[int, set[int]]:
    """For each clause of the other language, the clauses of `lang` that it is aligned with."""
    groups = Alignment(pair["en"], pair["zh"]).groups
    other: Lang = "zh" if lang == "en" else "en"
    return {c.position: {own.position for own in group.side(lang)} for group in groups for c in group.side(other)}


def alarms(pair: Pair, other: Lang) -> Counter[tuple[str, int | None]]:
    """The kind of each error, warning and doubt, with its place in the text that is not edited."""
    found = [f for f in Pairing(pair["en"], pair["zh"]).findings if f.severity != "note" or f.kind == "alignment"]
    return Counter((f.kind, mark.position if (mark := getattr(f, f"{other}_mark")) else None) for f in found)


def outcome(pair: Pair, lang: Lang, edit: Edit, before: dict[int, set[int]], clean: Counter) -> str:
    edited = {**pair, lang: rebuilt(pair[lang], edit.clauses)}
    gained = list((alarms(edited, "zh" if lang == "en" else "en") - clean).elements())
    if any(kind == "alignment" for kind, _ in gained):
        return "said to be unsure"
    if len(gained) != bool(edit.expected):
        return "more findings" if gained else "missed"
    if gained and (gained[0][0] != edit.expected or (edit.lost and edit.lost.position not in before[gained[0][1]])):
        return "wrong clause"
    kept = {clause.position for clause in edit.clauses}
    after = twins(edited, lang)
    stayed = (was & {edit.clauses[at].position for at in after[own]} for own, was in before.items() if was & kept)
    return "right" if all(stayed) else "wrong clause"


def main(documents: list[Document], half: int | None) -> None:
    found: dict[str, Pair] = defaultdict(dict)
    for document in documents:
        found[document.id][document.lang] = document
    pairs = [pair for _, pair in sorted(found.items()) if len(pair) == 2]
    pairs = pairs if half is None else pairs[half::2]
    started = time.process_time()
    groups = [group for pair in pairs for group in Alignment(pair["en"], pair["zh"]).groups]
    seconds = time.process_time() - started
    alone, unsure = sum(bool(group.only_in) for group in groups), sum(not group.sure for group in groups)
    print(f"{len(pairs)} pairs untouched: {len(groups)} groups, {alone} alone, {unsure} unsure; {seconds:.1f} s of CPU")
    chance = random.Random(1)
    results: dict[str, Counter[str]] = defaultdict(Counter)
    for pair in pairs:
        every = list(stretches(pair))
        for stretch in chance.sample(every, min(len(every), max(2, 24 // len(pairs)))):
            for lang in LANGS if len(pairs) < 10 else [chance.choice(LANGS)]:
                before, clean = twins(stretch, lang), alarms(stretch, "zh" if lang == "en" else "en")
                for name, make in EDITS.items():
                    try:
                        edit = make(stretch[lang], chance)
                    except IndexError:  # the stretch has no such clause
                        continue
                    if not edit.lost or {edit.lost.position} in before.values():
                        results[name][outcome(stretch, lang, edit, before, clean)] += 1
    for name, counts in [*results.items(), ("all", sum(results.values(), Counter[str]()))]:
        others = ", ".join(f"{count} {what}" for what, count in counts.most_common() if what != "right")
        print(f"{name:40} {counts['right']:4} of {counts.total():4} ({counts['right'] / counts.total():.0%})  {others}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1))
    parser.add_argument("--no-lexicon", action="store_true", help="as if the lexicon knew nothing of the subject")
    arguments = parser.parse_args()
    if arguments.no_lexicon:
        likeness.bundled_lexicon = Lexicon
    main(read_documents([path for folder in arguments.folders for path in folder.glob("*.txt")]), arguments.half)

"""How many planted faults `compare` catches, by kind and language, and how often it speaks on untouched provisions.

    python benchmarks/consistency.py FOLDER [OTHER_FOLDER...] [--folds N] [--rounds N] [--alarms FILE]

Each folder holds pairs named NAME.en.txt and NAME.zh.txt. No pair is compared with a lexicon that was made from it: the
pairs of FOLDER are dealt into folds, each of which gets a lexicon made from all the other pairs, and each OTHER_FOLDER
is a fold of its own. Making lexicons needs NumPy and jieba.

Each round plants one fault in every provision of one language. A fault is caught when its provision gains an error or a
warning. An alarm is an error or a warning on an untouched provision. Precision is counted over the alarms that
alarm_labels.tsv has; `--alarms` writes every alarm in the same form, to be read and labelled.
"""

import argparse
import csv
import random
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from make_lexicon import general_words, make
from planting import FAULTS, MEANINGS, SLIPS, plant, provision, provisions, read_pairs

from hkrules.compare import compare
from hkrules.compare.pairing import Pairing
from hkrules.link.lexicon import Lexicon
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding
from hkrules.model.text import Document

Pair = dict[Lang, Document]
LABELS = Path(__file__).with_name("alarm_labels.tsv")


def serious(pair: Pair, lexicon: Lexicon) -> list[Finding]:
    return [finding for finding in compare(pair["en"], pair["zh"], lexicon=lexicon) if finding.severity != "note"]


def by_provision(findings: list[Finding]) -> Counter[str]:
    return Counter(provision(finding.label) for finding in findings if finding.label)


@dataclass
class Tally:
    trials: Counter[tuple[str, Lang, bool]] = field(default_factory=Counter)
    alarms: list[Finding] = field(default_factory=list)
    provisions: int = 0
    alarmed: int = 0

    def add(self, pair: Pair, lexicon: Lexicon, rounds: int) -> None:
        found = serious(pair, lexicon)
        before = by_provision(found)
        self.alarms += found
        self.provisions += len(provisions(pair["en"]))
        self.alarmed += len(before)
        for turn, lang in enumerate(LANGS * rounds):
            changed, planted = plant(pair[lang], list(FAULTS), random.Random(f"{pair[lang].id} {turn}"))
            after = by_provision(serious(pair | {lang: changed}, lexicon))
            self.trials.update((fault.kind, lang, after[label] > before[label]) for label, fault in planted.items())

    def report(self) -> None:
        print("| fault | planted in English | planted in Chinese |\n| --- | --- | --- |")
        for title, kinds in (("all figures, modals and layout", SLIPS), ("all words", MEANINGS)):
            for name, counted in [*((kind, [kind]) for kind in kinds), (title, list(kinds))]:
                print(f"| {name} | {self._share(counted, 'en')} | {self._share(counted, 'zh')} |")
        print(f"alarms on {self.alarmed / self.provisions:.1%} of {self.provisions:,} untouched provisions")
        with LABELS.open(encoding="utf-8", newline="") as file:
            labels = {tuple(row[:3]): row[3] == "real" for row in csv.reader(file, delimiter="\t") if row[3:]}
        for severity in ("error", "warning"):
            keys = {(found.document, found.label, found.kind) for found in self.alarms if found.severity == severity}
            read = [labels[key] for key in keys if key in labels]
            print(f"{severity}s: {len(keys)}, of which {len(read)} are labelled and {sum(read)} are real")

    def _share(self, kinds: list[str], lang: Lang) -> str:
        caught, missed = (sum(self.trials[kind, lang, outcome] for kind in kinds) for outcome in (True, False))
        return f"{caught / (caught + missed):.0%} of {caught + missed:,}" if caught + missed else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--folds", type=int, default=3)
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--alarms", type=Path)
    arguments = parser.parse_args()
    first, *others = arguments.folders
    pairs = {folder: list(read_pairs(folder).values()) for folder in arguments.folders}
    folds = [(first, pairs[first][at :: arguments.folds]) for at in range(arguments.folds)]
    folds += [(folder, pairs[folder]) for folder in others]
    passages = [[Pairing(pair["en"], pair["zh"]).passages for pair in fold] for _, fold in folds]
    tallies, general = {folder: Tally() for folder in pairs}, general_words()
    for held_out, (folder, fold) in enumerate(folds):
        lexicon = make([one for at, some in enumerate(passages) if at != held_out for one in some], general)
        for pair in fold:
            tallies[folder].add(pair, lexicon, arguments.rounds)
    for folder, tally in tallies.items():
        print(f"\n{folder.name}: {len(pairs[folder])} pairs")
        tally.report()
    if arguments.alarms:
        with arguments.alarms.open("w", encoding="utf-8", newline="") as file:
            found = (one for tally in tallies.values() for one in tally.alarms)
            rows = ((one.document, one.label, one.kind, "?", one.severity, one.en, one.zh) for one in found)
            csv.writer(file, delimiter="\t").writerows(rows)


if __name__ == "__main__":
    main()

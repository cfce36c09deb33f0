"""How often the English and the Chinese of one provision give the same quantities.

Usage: python benchmarks/quantity_agreement.py FOLDER...   (each with NAME.en.txt and NAME.zh.txt pairs)
"""

import sys
from collections import Counter
from pathlib import Path

from hkrules.parse import annotate
from hkrules.read.formats import load
from hkrules.structure import documents

MEASURES = {"value, unit and comparator": 4, "value and unit": 3, "value": 2}
"""How many fields of (provision, value, unit, comparator) must agree."""


def read(path: Path) -> tuple[list[tuple[object, ...]], int]:
    """A file's quantities, each under its top-level provision, and the number of strays."""
    found: list[tuple[object, ...]] = []
    strays = 0
    for document in documents(load(path)):
        annotate(document)
        for clause in document.clauses:
            provision = clause.label.partition("(")[0]
            found += [(provision, each.value, each.unit, each.comparator) for each in clause.quantities]
            strays += len(clause.stray_numbers)
    return found, strays


def main(folder: Path) -> None:
    total = strays = 0
    agreed: Counter[str] = Counter()
    for path in sorted(folder.glob("*.en.txt")):
        english, english_strays = read(path)
        chinese, chinese_strays = read(path.with_name(path.name.replace(".en.", ".zh.")))
        total += len(english) + len(chinese)
        strays += english_strays + chinese_strays
        for name, width in MEASURES.items():
            both = Counter(each[:width] for each in english) & Counter(each[:width] for each in chinese)
            agreed[name] += 2 * both.total()
    print(f"{folder.name}: {total} quantities, {strays} strays")
    for name, count in agreed.items():
        print(f"  same {name}: {count / max(total, 1):.1%}")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        main(Path(argument))

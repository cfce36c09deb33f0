"""How often the two languages of a text cite the same things, and what reading and linking cost.

    python benchmarks/links.py FOLDER

The cost is CPU time, beside that of building the clause trees of the same files in the same run.
"""

import sys
from collections import Counter, defaultdict
from pathlib import Path
from time import process_time

from hkrules.link import link
from hkrules.model.text import Document
from hkrules.parse.definitions import read_definitions
from hkrules.parse.references import read_references
from hkrules.read.formats import load
from hkrules.structure import documents


def cited(document: Document) -> dict[str, set[str]]:
    """What each whole provision cites. Whole documents and attachments are left out: translators add and drop them."""
    found = defaultdict(set)
    for clause in document.clauses:
        for reference in clause.references:
            if reference.label and not reference.label.startswith("Attachment"):
                label = reference.label.replace("¶1(", "(")
                found[clause.label.partition("(")[0]].add(label if reference.document else reference.target or label)
    return found


def main(folder: Path) -> None:
    sources = [load(path) for path in sorted(folder.glob("*.txt"))]
    started = process_time()
    loaded = [document for source in sources for document in documents(source)]
    structured = process_time()
    for document in loaded:
        read_references(document)
        read_definitions(document)
    link(loaded)
    seconds = process_time() - structured
    megabytes = sum(len(source.text.encode()) for source in sources) / 1e6
    print(f"{megabytes / seconds:.1f} MB/s, {seconds / (structured - started):.2f} times the cost of the clause trees")
    print(dict(Counter(found.status for each in loaded for clause in each.clauses for found in clause.references)))

    versions = {(document.id, document.lang): document for document in loaded}
    agree: Counter[bool] = Counter()
    for en in (document for document in loaded if document.lang == "en" and (document.id, "zh") in versions):
        zh = versions[en.id, "zh"]
        left, right = cited(en), cited(zh)
        agree.update(left[label] == right[label] for label in {*left, *right})
    if agree:
        print(f"same targets in {agree[True]} of {agree.total()} provisions that cite anything")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""How well documents are paired by content: python benchmarks/twins.py FOLDER

The folder holds pairs named NAME.en.txt and NAME.zh.txt. They are shuffled and given names that tell nothing.
"""

import random
import sys
import time
from pathlib import Path

from hkrules.building import read_documents
from hkrules.link.twin_documents import Profile, find_twins
from hkrules.model.text import Document


def main(folder: Path) -> None:
    documents = read_documents(folder)
    random.Random(1).shuffle(documents)
    truth = {id(document): document.id for document in documents}
    for number, document in enumerate(documents):
        document.id = f"file{number}"

    def profiles(lang: str) -> list[Profile]:
        return [Profile(document) for document in documents if document.lang == lang]

    def are_twins(en: Document, zh: Document) -> bool:
        return truth[id(en)] == truth[id(zh)]

    started = time.process_time()
    english, chinese = profiles("en"), profiles("zh")
    pairs, _ = find_twins(english, chinese)
    seconds = time.process_time() - started
    right = sum(are_twins(pair.en, pair.zh) for pair in pairs)
    print(
        f"all present: {right} of {len(english)} paired, {len(pairs) - right} wrongly, in {seconds:.1f} s of CPU time"
    )
    wrong = [
        (truth[id(pair.en)], truth[id(pair.zh)])
        for en in english
        for pair in find_twins([en], [zh for zh in chinese if not are_twins(en.document, zh.document)])[0]
    ]
    print(f"twin absent: {len(wrong)} of {len(english)} paired with another", *wrong)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

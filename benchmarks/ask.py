"""How often `ask` is right on labelled questions, and how its time compares with a search for the same words.

    python benchmarks/ask.py QUESTIONS.jsonl FOLDER    builds the files of FOLDER that the first line lists, or else all
    python benchmarks/ask.py QUESTIONS.jsonl RULES.db  uses a knowledge base that is already built

Each line has `question` and, if the rules answer it, `cites`: the provisions that do. It may have the right `value`,
and `anchors`: words that only the right passage has. A first line of {"files": [...]} lists what to load.
Set HKRULES_ENCODER=none for the figures without the encoder.
"""

import json
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import hkrules
from hkrules.ask.encoder import has_encoder
from hkrules.model.answer import Answer

Case = dict[str, Any]


def is_right(value: object, case: Case) -> bool:
    if not (isinstance(value, str) and isinstance(case["value"], str)):
        return value is case["value"]
    try:
        return Decimal(value) == Decimal(case["value"])
    except InvalidOperation:
        return value == case["value"]


def place_of(answer: Answer, case: Case) -> int:
    """Where the right provision, an item of it or its holder first comes, from 1; 0 if it does not."""
    texts = {passage["citation"]: passage["text"] for passage in answer.details.get("passages", ())}
    for place, cited in enumerate(answer.citations, 1):
        if any(f"{a}(".startswith(f"{b}(") for right in case["cites"] for a, b in ((cited, right), (right, cited))):
            return place
        if any(words in texts.get(cited, "") for words in case.get("anchors", ())):
            return place
    return 0


def accuracy(kb: hkrules.KnowledgeBase, cases: list[Case]) -> None:
    met: Counter[str] = Counter()
    of: Counter[str] = Counter()
    for case in cases:
        answer = kb.ask(case["question"])
        stated = answer.status == "answered" and answer.value is not None
        right = stated and "value" in case and is_right(answer.value, case)
        marks = {"wrong value stated": stated and not right and ("value" in case or not case.get("cites"))}
        if case.get("cites"):
            place = place_of(answer, case)
            marks |= {f"clause in the top {top}": 0 < place <= top for top in (1, 3, 5)}
            marks["not found, though answered in the text"] = answer.status == "not-covered"
        else:
            marks["not answered, where the text has no answer"] = answer.status != "answered"
        if "value" in case:
            offered = any(is_right(one["value"], case) for one in answer.details.get("candidates", ()))
            marks |= {"value stated and right": right, "value stated or offered": right or offered}
        of.update(marks.keys())
        met.update(name for name, holds in marks.items() if holds)
    for name in sorted(of):
        print(f"{name:45}{met[name]:4} of {of[name]:<4}{met[name] / of[name]:7.1%}")


def milliseconds(call: Callable[[str], object], cases: list[Case]) -> float:
    started = time.process_time()
    for case in cases:
        call(case["question"])
    return 1000 * (time.process_time() - started) / len(cases)


def main(questions: Path, rules: Path) -> None:
    cases = [json.loads(line) for line in questions.read_text(encoding="utf-8").splitlines()]
    files = [rules / name for name in cases.pop(0)["files"]] if "files" in cases[0] else [rules]
    with tempfile.TemporaryDirectory() as folder:
        db = rules if rules.is_file() else hkrules.build(files, Path(folder, "rules.db")).db
        with hkrules.KnowledgeBase(db) as kb:
            print(f"{len(kb.documents())} texts, {'with' if has_encoder() else 'without'} the encoder")
            first = milliseconds(kb.ask, cases)
            again = milliseconds(kb.ask, cases)
            search = min(milliseconds(lambda words: kb.search(words, any_word=True), cases) for _ in range(2))
            accuracy(kb, cases)
    print(f"search for any of the words: {search:.1f} ms of CPU time")
    print(f"ask, warm: {again:.1f} ms, {again / search:.1f} times")
    print(f"ask, each question new and documents loaded on the way: {first:.1f} ms, {first / search:.1f} times")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))

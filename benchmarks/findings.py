"""findings.py PATH...: lint's share of a build, and the time to fetch the findings of the document with the most."""

import os
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import hkrules
from hkrules.lint import lint


def cpu_seconds() -> float:
    """Of this process and of the helpers that a build starts."""
    return sum(os.times()[:4])


def main(paths: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        started = cpu_seconds()
        db = hkrules.build(paths, Path(folder, "rules.db")).db
        building = cpu_seconds() - started
        with hkrules.KnowledgeBase(db) as kb:
            documents = kb.texts()
            started = cpu_seconds()
            lint(documents)
            linting = cpu_seconds() - started
            [(id, count)] = Counter(finding.document for finding in kb.findings()).most_common(1)
            times = []
            for _ in range(21):
                started = time.process_time()
                kb.findings(id)
                times.append(time.process_time() - started)
    print(f"lint: {linting:.2f} s of a {building:.1f} s build, {linting / building:.1%} (CPU time)")
    print(f"findings({id!r}): {count} findings in {1000 * statistics.median(times):.1f} ms (median CPU time)")


if __name__ == "__main__":
    main(sys.argv[1:])

"""What adding one file to a library costs, as a share of building the whole library (target: a quarter or less).

    python benchmarks/add_one_file.py [FOLDER] [--files N]

FOLDER defaults to ../shared/public/taiwan. Each file that is tried, drawn at random, is taken out and then added
again. Every build is a new process, and the rows after adding are compared with those of the full build.
"""

import argparse
import random
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

TAIWAN = Path(__file__).resolve().parents[2] / "shared" / "public" / "taiwan"


def build(files: list[Path], db: Path) -> tuple[float, float]:
    """Seconds of CPU, and by the clock."""
    before, started = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    script = "import sys, hkrules; hkrules.build(sys.argv[2:], sys.argv[1])"
    subprocess.run([sys.executable, "-P", "-c", script, db, *files], check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, time.perf_counter() - started


def digests(db: Path) -> dict[str, int]:
    with closing(sqlite3.connect(db)) as connection:
        tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            name: hash(tuple(connection.execute(f"SELECT * FROM {name}")))
            for (name,) in tables
            if not name.startswith("search_index")
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=TAIWAN)
    parser.add_argument("--files", type=int, default=3, help="how many files to try")
    arguments = parser.parse_args()
    if len(files := sorted(arguments.folder.glob("*.txt"))) <= arguments.files:
        parser.error(f"there are too few .txt files in {arguments.folder}")
    with tempfile.TemporaryDirectory() as scratch:
        db = Path(scratch, "rules.db")
        full, expected = build(files, db), digests(db)
        print(f"{len(files)} files: {full[0]:.1f} s of CPU, {full[1]:.1f} s by the clock", flush=True)
        for one in random.Random(0).sample(files, arguments.files):
            build([file for file in files if file != one], db)
            cpu, clock = build(files, db)
            differing = [name for name, digest in digests(db).items() if digest != expected[name]]
            shares = f"{cpu / full[0]:.2f} of the CPU time, {clock / full[1]:.2f} by the clock"
            print(f"adding {one.name}: {cpu:.1f} s, {shares}; tables that differ: {differing or 'none'}", flush=True)


if __name__ == "__main__":
    main()

"""How long a whole build of a PDF takes, beside `pdftotext -layout` on the same file.

    python benchmarks/pdf.py [FILE]

The default is a 216-page ordinance in ../shared/public/published. Needs poppler's `pdftotext`. Each build is a new
process writing a new database. The two take turns, and the medians of their processor time are compared.
"""

import argparse
import compileall
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import hkrules

ORDINANCE = Path(__file__).resolve().parents[2] / "shared" / "public" / "published" / "cap282.en.pdf"
ROUNDS = 5
BUILD = "import sys, hkrules; hkrules.build(sys.argv[1], sys.argv[2])"
LOAD = "import sys, pathlib, hkrules.read.formats as formats; formats.load(pathlib.Path(sys.argv[1]))"


def cpu_seconds(*command: str | Path) -> float:
    """Of the command and every process that it starts."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def one_round(file: Path) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        return (
            cpu_seconds("pdftotext", "-layout", file, Path(scratch) / "text.txt"),
            cpu_seconds(sys.executable, "-P", "-c", LOAD, file),
            cpu_seconds(sys.executable, "-P", "-c", BUILD, file, Path(scratch) / "rules.db"),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", nargs="?", type=Path, default=ORDINANCE)
    file = parser.parse_args().file
    if not file.is_file():
        parser.error(f"{file} is not a file")
    if not shutil.which("pdftotext"):
        parser.error("pdftotext is not installed; it comes with poppler-utils")
    compileall.compile_dir(Path(hkrules.__file__).parent, quiet=1)
    one_round(file)  # fills the grammar's cache, as any earlier build would have
    peer, load, build = map(statistics.median, zip(*(one_round(file) for _ in range(ROUNDS)), strict=True))
    print(f"pdftotext -layout  {peer:5.2f} s")
    print(f"PDF to text        {load:5.2f} s  {load / peer:4.1f} times")
    print(f"whole build        {build:5.2f} s  {build / peer:4.1f} times")


if __name__ == "__main__":
    main()

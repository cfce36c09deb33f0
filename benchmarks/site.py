"""Median time of the site's pages over HTTP, beside a plain Datasette table page on the same knowledge base.

python benchmarks/site.py PATH...   (files or folders to load beside the bundled corpus)
"""

import argparse
import random
import re
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import quote, urlencode

import httpx

import hkrules
from hkrules.evaluate import TOPICS
from hkrules.resources import data_path

REQUESTS = 60
QUESTIONS = (
    "How many lots must I quote in a level 2 stock option?",
    "恒指期權即月買盤價520點，最大差價是多少？",
    "What is a Primary Market Maker?",
    "How long must client records be kept?",
    "證券商應於何時申報財務報告？",
    "Who may ask for personal data to be corrected?",
)


def addresses(db: Path) -> dict[str, list[str]]:
    """Clauses, and words to search for, are drawn at random from all that is loaded."""
    with closing(sqlite3.connect(db)) as connection:
        clauses = connection.execute("SELECT citation, text FROM clauses WHERE kind = 'clause' AND length(text) > 60")
        drawn = random.Random(1).sample(clauses.fetchall(), REQUESTS)
    words = [" ".join(re.findall(r"[A-Za-z]{5,}|[\u4e00-\u9fff]{2}", text)[1:3]) for _, text in drawn]
    examples = [f"/calculators/{topic.name}?{urlencode(topic.example)}" for topic in TOPICS.values()]
    return {
        "search": [f"/search?{urlencode({'q': some})}" for some in words],
        "clause": [f"/clause/{quote(citation)}" for citation, _ in drawn],
        "answer (calculator)": (examples * REQUESTS)[:REQUESTS],
        "answer (ask)": [f"/ask?{urlencode({'q': question})}" for question in QUESTIONS * REQUESTS][:REQUESTS],
        "reader": [f"/read/{quote(citation.partition(':')[0])}" for citation, _ in drawn],
    }


@contextmanager
def served(*command: str) -> Iterator[httpx.Client]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    program = [str(Path(sys.executable).with_name(command[0])), *command[1:], "--port", str(port)]
    with (
        subprocess.Popen(program, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=120) as client,
    ):
        try:
            while process.poll() is None:
                try:
                    client.get("/-/versions.json")
                    break
                except httpx.ConnectError:
                    time.sleep(0.2)
            yield client
        finally:
            process.terminate()


def milliseconds(client: httpx.Client, address: str) -> float:
    started = time.perf_counter()
    client.get(address).raise_for_status()
    return (time.perf_counter() - started) * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--db", type=Path, help="build here and keep it, so that another run starts sooner")
    options = parser.parse_args()
    with ExitStack() as stack:
        db = options.db or Path(stack.enter_context(tempfile.TemporaryDirectory())) / "rules.db"
        report = hkrules.build([*sorted(data_path("corpus").glob("*.md")), *options.paths], db)
        print(f"{len(report.documents)} texts, {sum(entry.clauses for entry in report.documents):,} paragraphs")
        site = stack.enter_context(served("hkrules", "serve", "--db", str(db)))
        plain = stack.enter_context(served("datasette", str(db), "--setting", "suggest_facets", "off"))
        print(f"{'page':22}{'median':>10}{'90th':>10}{'slowest':>10}{'Datasette':>11}{'ratio':>7}")
        for name, pages in addresses(db).items():
            # The peer is asked in between, so that both see the same load on the machine.
            ours, peer = [], []
            for number, address in enumerate(pages):
                ours.append(milliseconds(site, address))
                if number % 4 == 0:
                    peer.append(milliseconds(plain, f"/{db.stem}/clauses"))
            figures = "".join(f"{ms:7.0f} ms" for ms in (median(ours), quantiles(ours, n=10)[-1], max(ours)))
            print(f"{name:22}{figures}{median(peer):8.0f} ms{median(ours) / median(peer):7.2f}", flush=True)


if __name__ == "__main__":
    main()

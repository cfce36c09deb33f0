"""With every pack switched off, the engine still works on any rulebook, and never loads a pack's code."""

import json
import os
import subprocess
import sys

import pytest

from samples import write_ferry

SCRIPT = """
import contextlib, io, json, sys
from hkrules.cli import main

results = []
for arguments in json.loads(sys.argv[1]):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(out):
        results.append([main(arguments), out.getvalue()])
if len(results) > 1:
    import asyncio
    from pathlib import Path
    from hkrules.web.app import Site

    site = Site(Path("rules.db"))
    for path in ("/", "/calculators", "/ask?q=fare", "/api/topics"):
        results.append([asyncio.run(site.client.get(path)).status_code, ""])
print(json.dumps([results, [name for name in sys.modules if "hkex" in name]]))
"""


def run_with(packs, folder, *commands):
    env = {**os.environ, "HKRULES_PACKS": packs, "HKRULES_DB": "rules.db"}
    command = [sys.executable, "-c", SCRIPT, json.dumps(commands)]
    return json.loads(subprocess.run(command, env=env, cwd=folder, capture_output=True, check=True).stdout)


def test_the_engine_alone_reads_answers_compares_and_serves(tmp_path):
    write_ferry(tmp_path / "ferry")
    (tmp_path / "caps.txt").write_text("1. A Dealer must not hold more than 300 contracts.\n", encoding="utf-8")
    results, loaded = run_with(
        "none",
        tmp_path,
        ["build", "ferry", "caps.txt"],
        ["topics", "--json"],
        ["eval", "threshold", "clause=caps:1", "value=500", "--json"],
        ["ask", "Does 200 contracts comply with caps:1?", "--json"],
        ["ask", "What may a dealer hold?", "--json"],
        ["compare", "--json"],
        ["lint", "--json"],
        ["audit", "--sample"],
    )
    built, topics, evaluated, asked, found, compared, linted, audited, *pages = results
    assert (loaded, built[0], [status for status, _ in pages]) == ([], 0, [200] * 4)
    assert [topic["documents"] for topic in json.loads(topics[1])["topics"] if topic["documents"]] == []
    assert (json.loads(evaluated[1])["value"], json.loads(asked[1])["value"]) == (False, True)
    assert json.loads(found[1])["citations"][0] == "caps:1"
    assert "findings" in json.loads(compared[1]).keys() & json.loads(linted[1]).keys()
    assert audited == [2, "hkrules: the sample belongs to a pack that is not in use; see HKRULES_PACKS\n"]


@pytest.mark.parametrize(
    ("packs", "status", "said"), [("hkex", 0, "strike-ladder"), ("hkxe", 2, "names 'hkxe'; it may name hkex, none")]
)
def test_packs_are_chosen_by_name(tmp_path, packs, status, said):
    [(code, out)], _ = run_with(packs, tmp_path, ["topics"])
    assert code == status
    assert said in out

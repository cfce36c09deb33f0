"""How fast an audit is beside a hand-written DuckDB query for the same check, and the memory that a huge one takes.

    python benchmarks/audit.py [ROWS] [HUGE_ROWS]      ten million and a hundred million unless given

Each run is a new process, so both sides pay for starting Python and DuckDB.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

import hkrules

ROUNDS = 3
QUOTES = """
SELECT level, expiry, days_to_expiry, bid, (bid + tick * (1 + hash(i, 8) % 25))::DECIMAL(9, 3) AS ask,
       (12 + hash(i, 9) % 150)::INTEGER AS bid_size, (12 + hash(i, 10) % 150)::INTEGER AS ask_size,
       underlying_spread, underlying_price, tick, etf
FROM (SELECT i, (1 + hash(i, 1) % 3)::INTEGER AS level,
             ['spot-month', 'next-month-1', 'quarter-1', 'quarter-3', 'spot-week']
                 [1 + (hash(i, 2) % 5)::INTEGER] AS expiry,
             (hash(i, 3) % 20)::INTEGER AS days_to_expiry, ((1 + hash(i, 4) % 3000) / 100)::DECIMAL(9, 3) AS bid,
             ((1 + hash(i, 5) % 4) / 20)::DECIMAL(9, 3) AS underlying_spread,
             ((500 + hash(i, 6) % 40000) / 100)::DECIMAL(9, 2) AS underlying_price,
             (CASE WHEN i % 7 = 0 THEN 0.001 ELSE 0.01 END)::DECIMAL(4, 3) AS tick, hash(i, 7) % 5 = 0 AS etf
      FROM range({rows}) t(i))"""
CSV = """read_csv('{file}', header = true, auto_detect = false, columns = {{level: 'INTEGER', expiry: 'VARCHAR',
    days_to_expiry: 'INTEGER', bid: 'DECIMAL(9,3)', ask: 'DECIMAL(9,3)', bid_size: 'INTEGER', ask_size: 'INTEGER',
    underlying_spread: 'DECIMAL(9,3)', underlying_price: 'DECIMAL(9,2)', tick: 'DECIMAL(4,3)', etf: 'BOOLEAN'}})"""
# The peer is the rules typed out by hand, as a firm without hkrules would write them. It trusts every cell.
BY_HAND = """
SELECT count(*), count(*) FILTER (ask - bid > greatest(cell, floor) OR least(bid_size, ask_size) < size)
FROM (SELECT *,
    least(bid * CASE WHEN band = 2 THEN CASE WHEN level = 3 THEN 0.2 ELSE 0.1 END
                     ELSE CASE WHEN level = 3 THEN 0.3 ELSE 0.2 END END,
          underlying_spread * CASE WHEN band <= 2 THEN CASE level WHEN 1 THEN 3 WHEN 2 THEN 4 ELSE 7 END
                                   WHEN band = 3 THEN CASE level WHEN 1 THEN 4 WHEN 2 THEN 6 ELSE 10 END
                                   ELSE CASE level WHEN 1 THEN 8 WHEN 2 THEN 12 ELSE 20 END END) AS cell,
    CASE WHEN tick = 0.001 THEN 0.03 ELSE underlying_spread + tick *
         CASE WHEN etf THEN CASE WHEN underlying_price < 100 THEN 7 ELSE 15 END
              ELSE CASE WHEN underlying_price < 100 THEN 5 ELSE 10 END END END AS floor,
    CASE WHEN level = 1 THEN 30 ELSE 15 END AS size
    FROM (SELECT *, CASE WHEN expiry IN ('spot-month', 'spot-week') AND days_to_expiry <= 3 THEN 1
                         WHEN expiry IN ('quarter-1', 'quarter-2') THEN 3
                         WHEN expiry IN ('quarter-3', 'long-dated') THEN 4 ELSE 2 END AS band FROM {source}))"""
DUCKDB = """
import duckdb, json, sys
db = duckdb.connect()
db.execute("SET enable_progress_bar = false")
print(json.dumps(db.execute(sys.argv[1]).fetchall()[0]))"""


def measured(*command):
    """The JSON that a command prints, its seconds, its peak memory in MB, and its seconds of CPU time."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        out = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(out), time.perf_counter() - started, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime


def written(path, rows):
    measured(sys.executable, "-c", DUCKDB, f"COPY ({QUOTES.format(rows=rows)}) TO '{path}'")
    return path


def race(path, db, rounds):
    source = CSV.format(file=path) if path.suffix == ".csv" else f"'{path}'"
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(measured(Path(sys.executable).with_name("hkrules"), "audit", path, "--json", "--db", db))
        theirs.append(measured(sys.executable, "-c", DUCKDB, BY_HAND.format(source=source)))
    found = ours[0][0]
    assert [found["quotes"], found["breaches"], found["unjudged"]] == [*theirs[0][0], 0]
    own, peer = (statistics.median(run[1] for run in runs) for runs in (ours, theirs))
    print(f"{found['quotes']:,} rows of {path.suffix[1:]}: audit {own:.2f} s, by hand {peer:.2f} s", end="")
    own_cpu, peer_cpu = (statistics.median(run[3] for run in runs) for runs in (ours, theirs))
    print(f", ratio {own / peer:.2f} (CPU time {own_cpu:.2f} s to {peer_cpu:.2f} s)", end="")
    print(f"; audit's peak {max(run[2] for run in ours):.0f} MB", flush=True)
    path.unlink()


if __name__ == "__main__":
    rows, huge = [*map(int, sys.argv[1:]), *(10**7, 10**8)[len(sys.argv) - 1 :]]
    with tempfile.TemporaryDirectory() as folder:
        built = hkrules.build(None, Path(folder, "rules.db")).db
        print(f"DuckDB {duckdb.__version__}")
        for suffix in ("csv", "parquet"):
            race(written(Path(folder, f"quotes.{suffix}"), rows), built, ROUNDS)
        if huge:
            race(written(Path(folder, "huge.parquet"), huge), built, 1)

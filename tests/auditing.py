"""Logs for the audit's tests."""

import csv

from evaluating import QUOTE

GOOD = QUOTE | {"ask": "5.5", "bid_size": 30, "ask_size": 30}
"""A quote exactly on every limit."""


def write_log(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)), **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return path


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))

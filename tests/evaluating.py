"""Evaluators over amended texts, with no database, and questions that between them reach every rule."""

from functools import cache
from itertools import product

import pytest

from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS, Evaluator
from hkrules.link import link
from hkrules.parse import annotate
from hkrules.read.formats import decode
from hkrules.resources import data_path
from hkrules.structure import documents
from support import OFFICIAL, needs_shared

CORPORA = ["bundled", pytest.param("official", marks=needs_shared)]
QUOTE = {
    "level": 1,
    "expiry": "spot-month",
    "days_to_expiry": 10,
    "bid": "5",
    "underlying_spread": "0.2",
    "underlying_price": "400",
    "tick": "0.01",
    "etf": False,
}
MONTHS = ["spot-month", "next-month-1", "next-month-2", "next-month-3", "quarter-1", "quarter-2", "quarter-3"]


@cache
def texts(corpus="bundled"):
    files = data_path("corpus").glob("*.??.md") if corpus == "bundled" else OFFICIAL.glob("*.txt")
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(files)}


def read(text, name="rules.txt"):
    found = documents(decode(text.encode(), name))
    for document in found:
        annotate(document)
    return found


def evaluator(*found, day=None):
    link(list(found))
    by_name = {(document.id, document.lang): document for document in found}
    return Evaluator(lambda id, lang: by_name.get((id, lang)), day)


def amended(*changes):
    """An evaluator over the bundled files that the changes name. Each is (file, old, new), or (file,) to load it."""
    files = {}
    for name, *change in changes:
        files[name] = files.get(name, texts()[name])
        if change:
            assert change[0] in files[name], change[0]
            files[name] = files[name].replace(*change)
    return evaluator(*(document for text in files.values() for document in read(text)))


def _grid(topic, base=(), **axes):
    return [(topic, dict(base) | dict(zip(axes, values, strict=True))) for values in product(*axes.values())]


@cache
def probes(document):
    """Questions on one document, on and beside every boundary in it."""
    either = [False, True]
    modes = ["respond", "continuous"]
    contracts = list(TOPICS["fee-cap"].inputs["made"].choices)
    rows = [{"expiry": "spot-month", "days_to_expiry": days} for days in (3, 4)]
    rows += [{"expiry": "spot-week", "days_to_expiry": days} for days in (3, 4)]
    rows += [{"expiry": expiry} for expiry in (*MONTHS[3:], "next-month-4", "next-week")]
    products = ["HSI Dividend", "HSCEI Dividend", "Volatility", "Oil", "Banks", "Properties", "Healthcare"]
    products += ["Hardware", "Software", "Gaming Top 10"]
    option = {"kind": "option", "mini": False, "expiry": "spot-month", "bid": 100, "ask": 101, "size": 99}
    future = {"kind": "future", "product": "Banks", "bid": 100, "ask": 101, "size": 99}
    timed = {
        "display_seconds": [10, 20],
        "mode": modes,
        "underlying_moved": [False],
        "minutes_after_open": [None, 4, 5],
    }
    every = [
        *(p for row in rows for p in _grid("stock-option-spread", QUOTE | row, level=[1, 2, 3], bid=[1, 900])),
        *_grid(
            "stock-option-spread",
            QUOTE | {"bid": "0.01"},
            etf=either,
            tick=["0.01", "0.001"],
            underlying_price=[99, 100],
            currency=["HKD", "RMB"],
        ),
        *_grid("stock-option-spread", QUOTE | {"bid": 900, "etf": True}, etf_factor=[2]),
        *_grid("stock-option-size", level=[1, 2, 3]),
        *_grid(
            "stock-option-quote",
            {"level": 1, "ask_size": 99},
            ask=["0.011", "0.031", "0.11"],
            tick=["0.01", "0.001"],
            far_otm=either,
            currency=["HKD", "RMB"],
        ),
        *_grid("stock-option-timing", response_seconds=[20, 21], hold_seconds=[20], underlying_moved=[False]),
        *_grid("stock-option-start", market_open=["09:30"], tightest_spread_at=[None, "09:31"]),
        *_grid("stock-option-series", cycle=["monthly", "weekly"]),
        *_grid("stock-option-standing", mode=modes, rates=[[50], [40, 40], [50, 50]]),
        *_grid("index-future-spread", product=products, bid=[1, 90000]),
        *_grid("index-future-size", product=products),
        *_grid("index-option-spread", mini=either, expiry=MONTHS, bid=[1, 750, "750.5", 751], mode=modes),
        *_grid(
            "index-option-size",
            mini=either,
            expiry=[*MONTHS, "next-month-4", "quarter-4", "long-dated", "flexible"],
            mode=modes,
        ),
        *_grid("index-quote", option, **timed),
        *_grid("index-quote", future, **timed),
        *_grid("index-quote", kind=["future", "option"], last_day=[True]),
        *_grid("index-assignment", kind=["future", "option"], mini=either),
        *_grid("contract-months", product=["HSI", "HSCEI"], spot_month=["2027-01"]),
        *_grid("fee-cap", made=contracts, other=contracts, volume=[1000]),
        *_grid("permit-notice", action=["not-renew", "surrender"], date=["2027-06-30"]),
        *_grid(
            "strike-interval",
            group="AB",
            strike=[1, *(n + d for n in (2, 5, 10, 20, 50, 100, 200, 300, 500) for d in (0, 0.5))],
        ),
        *_grid("strike-ladder", group="AB", close=[35, "35.5"], occasion=["daily", "new-month"], days_to_expiry=[5, 6]),
        *_grid(
            "give-up",
            accepted=either,
            requester=["participant", "ncp"],
            acceptor=["participant", "ncp"],
            defaulting=either,
        ),
    ]
    return [(topic, inputs) for topic, inputs in every if document in TOPICS[topic].document_ids]


def answers(document):
    """What a document answers to each of its probes; None where an amendment has made the question invalid."""
    engine = evaluator(document)
    for topic, inputs in probes(document.id):
        try:
            yield engine.evaluate(topic, inputs)
        except BadInput:
            yield None

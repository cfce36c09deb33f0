"""What users and their programs can rely on, observed from outside: through help pages, HTTP, SQL and public imports.

Each section maps a name to a list of facts, worded so that an addition only ever adds facts. `surface.toml` holds
those of release 0.1.0. At a release, this adds the new facts to it, and removes none:

    python -m released.surface
"""

import csv
import inspect
import io
import json
import pkgutil
import re
import shutil
import sqlite3
import textwrap
import tomllib
from collections import defaultdict
from contextlib import closing, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

import hkrules
from browsing import Client
from hkrules.cli import main
from released import format_1

RECORD = Path(__file__).with_name("surface.toml")

ENGLISH = """\
Marina Rules

1. In these Rules, "Operator" means a company that holds a marina licence.

2. An Operator must keep at least 40 lifejackets at each berth.

3. Subject to Rule 2, an Operator must refund a fee within 14 days.

4. The fees are as follows:

Length\tFee
up to 10 metres\t$200
more than 10 metres\t$300

5. An Operator must keep five (6) ladders.
"""
CHINESE = """\
遊艇會規則

1. 在本規則中，「營運商」指持有遊艇會牌照的公司。

2. 營運商須在每個碼頭備有至少50件救生衣。

3. 在第2項規則的規限下，營運商須於14日內退還費用。

4. 費用如下：

長度\t費用
不多於10米\t$200
多於10米\t$300

5. 營運商須備有5把梯。
"""
"""Sentences too plain to be read in two ways. Rule 2 differs between the languages, and the English 5 has a slip."""
AMENDED = ENGLISH.replace("40", "45").replace("must refund", "may refund").replace("$300", "$350")


def recorded():
    return tomllib.loads(RECORD.read_text("utf-8"))


def write_rulebook(folder):
    """`rules/` has both languages, and `amended/` a later English text."""
    files = {"rules/marina.en.txt": ENGLISH, "rules/marina.zh.txt": CHINESE, "amended/marina.en.txt": AMENDED}
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    return folder


def _printed(*args):
    with redirect_stdout(io.StringIO()) as out:
        code = main([str(arg) for arg in args])
    assert code in (0, 1), args
    return out.getvalue()


def _json(*args):
    return json.loads(_printed(*args, "--json"))


def commands(*words):
    """Every command with its arguments, flags, choices and defaults, from `--help`."""
    page = _printed(*words, "--help")
    usage = page.split("\n\n")[0].partition("[OPTIONS]")[2]
    options, _, subcommands = page.partition("\nOptions:\n")[2].partition("\nCommands:\n")
    facts = []
    for argument in re.findall(r"\[[^]]+](?:\.\.\.)?|\S+", usage):
        name = argument.strip("[].")
        facts.append(f"{sum(fact[0].isdigit() for fact in facts) + 1}. {name}")
        facts += [f"{name} is optional"] * argument.startswith("[") + [f"{name} repeats"] * argument.endswith("...")
    for option in re.split(r"^  (?=-)", options, flags=re.MULTILINE)[1:]:
        flags, value = re.match(r"(-[\w-]+(?:, -[\w-]+)*)(?: (\S+))?", option).groups("")
        choices = value.strip("[]").split("|") if value.startswith("[") else ["VALUE" if value else ""]
        facts += [f"{flag} {choice}".strip() for flag in flags.split(", ") for choice in choices]
        facts += [f"{flags} defaults to {default}" for default in re.findall(r"\[default:\s+([^];]+)", option)]
    found = {" ".join(["hkrules", *words]): facts}
    for name in re.findall(r"^  (\S+)", subcommands, re.MULTILINE):
        found |= commands(*words, name)
    return found


def topics(db):
    """Every topic's inputs, with the JSON types, choices and default of each."""
    found = {}
    for topic in _json("topics", "--db", db)["topics"]:
        facts = found[topic["name"]] = []
        for name, schema in topic["schema"]["properties"].items():
            types = schema.get("type", [])
            facts.append(name)
            facts += [f"{name}={choice}" for choice in schema.get("enum", schema.get("examples", []))]
            facts += [f"{name}: {type}" for type in ([types] if isinstance(types, str) else types) if type != "string"]
            facts += [f"{name} defaults to {schema['default']}"] if "default" in schema else []
    return found


_NOT_ENTERED = {"inputs", "example", "properties", "stray_numbers"}
"""Objects whose keys depend on the topic or the kind of finding, and a list that a better reading would empty."""


def fields(value):
    """The fields of each object in some JSON, by its path. `a[].b` is the object `b` of any item in the list `a`."""
    found = defaultdict(dict)

    def visit(value, path):
        if isinstance(value, list):
            for item in value:
                visit(item, f"{path}[]")
        elif isinstance(value, dict):
            for key, item in value.items():
                found[path][key] = None
                if key not in _NOT_ENTERED:
                    visit(item, f"{path}.{key}")

    visit(value, "")
    return {path: list(keys) for path, keys in found.items()}


def _fields_of_each(outputs):
    return {f"{name} {path}".strip(): keys for name, value in outputs.items() for path, keys in fields(value).items()}


def command_fields(bundled_db, folder):
    """The fields of `--json`. Inputs are chosen so that any correct reading of them fills the same lists."""
    rules, amended = write_rulebook(folder) / "rules", folder / "amended"
    english, marina = rules / "marina.en.txt", folder / "marina.db"
    db = shutil.copy(bundled_db, folder / "bundled.db")
    (rules / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\0")
    batch = folder / "batch.jsonl"
    batch.write_text('{"topic": "stock-option-size", "inputs": {"level": 1}}\n{"topic": "no-such-topic"}\n')
    answer, error = map(json.loads, _printed("eval", "--batch", batch, "--db", db).splitlines())
    a_quote = "kind=option mini=no expiry=spot-month bid=520 ask=900 size=10 display_seconds=45"
    on_bundled = {
        "topics": ["topics"],
        "topics TOPIC": ["topics", "stock-option-size"],
        "eval": ["eval", "strike-interval", "group=B", "strike=62.50"],
        "eval (a breach)": ["eval", "index-quote", *a_quote.split()],
        "eval (a ladder)": ["eval", "strike-ladder", "group=B", "close=19.20"],
        "eval (a give-up)": ["eval", "give-up", "accepted=yes", "requester=participant", "acceptor=ncp", "side=buy"],
        "ask (a topic)": ["ask", "How wide can I quote a spot month HSI option bid at 520?"],
        "ask (a clause)": ["ask", "rule 11A16(c)"],
        "audit": ["audit", "--sample"],
    }
    outputs = {"build": _json("build", rules, "--db", marina), "eval --batch": answer, "eval --batch (an error)": error}
    outputs |= {name: _json(*args, "--db", db) for name, args in on_bundled.items()}
    outputs["parse"] = _json("parse", english)
    wrapped = folder / "wrapped.txt"
    wrapped.write_text(ENGLISH.replace("at each berth", "at each\n\nberth"), "utf-8")
    outputs["parse (a repair)"] = _json("parse", wrapped)["documents"][0]["repairs"]
    outputs["diff"] = _json("diff", english, amended, "--db", marina)
    id = next(f["id"] for f in _json("compare", "--db", marina)["findings"] if f["kind"] == "quantity")
    on_marina = {
        "show": ["show", "marina"],
        "show (a cited clause)": ["show", "marina:2"],
        "search": ["search", "lifejackets"],
        "define": ["define", "Operator"],
        "coverage": ["coverage", "marina"],
        **{f"review {verb}": ["review", verb, id, "--by", "reviewer"] for verb in ("dismiss", "reopen", "accept")},
        "review comment": ["review", "comment", id, "Seen", "--by", "reviewer"],
        "review list": ["review", "list"],
        "review log": ["review", "log"],
        "compare": ["compare"],
        "lint": ["lint"],
    }
    outputs |= {name: _json(*args, "--db", marina) for name, args in on_marina.items()}
    outputs["show (a cited clause)"].pop("versions")
    outputs["eval (a conflict)"] = _json("eval", "threshold", "clause=marina:2", "value=45", "--db", marina)
    return _fields_of_each(outputs)


_PAGES = [
    *("/", "/ask?q=rule+11A08", "/search?q=permit", "/calculators", "/calculators/stock-option-size?level=1"),
    *("/read", "/read/seoch-sch2", "/clause/otr-sch2:3(a)", "/register", "/thresholds", "/coverage", "/definitions"),
    *("/glossary", "/review", f"/review/{format_1.ACCEPTED}", "/compare", "/redlines", "/queries", "/exports"),
    *(f"/redlines/editions?old={format_1.DURING_EDITION}", "/language?to=en&next=/", "/api", "/api/openapi.json"),
    *("/rules", "/rules/editions", "/rules/editions.json", "/rules/editions.csv", "/audit"),
]
_EXPORTS = [
    *("report.html", "register.xlsx", "findings.csv", "obligations.csv", "memory.tmx", "glossary.tbx"),
    "akoma-ntoso.xml",
]
_API = [
    *("/api/eval/strike-interval?group=B&strike=62.5", "/api/ask?q=rule+11A08", "/api/clause/otr-sch2:4"),
    *("/api/search?q=permit", "/api/findings?document=otr-sch2", "/api/topics"),
]


def site(folder):
    """Four sections: routes, the API's arguments and fields, and the columns of canned queries and CSV exports."""
    db, results = format_1.unpack(folder), audit_results(folder)
    routes, outputs, columns = defaultdict(list), {}, {}
    with Client(db, results) as client:

        def ask(method, address, **options):
            response = client.run(client.send(method, address, **options))
            kind = "" if response.is_redirect else response.headers.get("content-type", "").partition(";")[0]
            routes[address].append(f"{method} {response.status_code} {kind}".strip())
            return response

        for address in _PAGES:
            ask("GET", address)
        for address in ("/", "/api/topics"):
            ask("HEAD", address)
        for name in _EXPORTS:
            response = ask("GET", f"/exports/{name}?document=otr-sch2")
            if name.endswith(".csv"):
                columns[f"/exports/{name}"] = next(csv.reader(io.StringIO(response.content.decode("utf-8-sig"))))
        for address in (*_API, "/api/eval/no-such-topic", "/api/clause/otr-sch2:999"):
            outputs[address.partition("?")[0]] = ask("GET", address).json()
        posted = ask("POST", "/api/eval/stock-option-size", json={"level": 1})
        outputs["POST /api/eval/stock-option-size"] = posted.json()
        for query in client.get("/rules.json").json()["queries"]:
            address = f"/rules/{quote(query['name'])}"
            ask("GET", address)
            parameters = sorted(set(re.findall(r"(?<![\w':]):[a-z_]+", query["sql"])))
            columns[address] = parameters + client.get(f"{address}.json").json()["columns"]

        form = {"csrftoken": client.sign_in()}
        decision = form | {"action": "comment", "who": "reviewer", "comment": "Seen"}
        ask("POST", "/review", data=decision | {"id": format_1.ACCEPTED})
        ask("POST", f"/review/{format_1.ACCEPTED}", data=decision)
        for address, second in (("/compare", ("marina.zh.txt", CHINESE)), ("/redlines", ("marina.txt", AMENDED))):
            ask("POST", address, data=form, files={"first": ("marina.en.txt", ENGLISH), "second": second})
        arguments = {
            f"{method.upper()} {path}": [parameter["name"] for parameter in operation.get("parameters", [])]
            for path, operations in client.get("/api/openapi.json").json()["paths"].items()
            for method, operation in operations.items()
            if not re.match(r"/api/eval/\w", path) or path.endswith("/stock-option-size")
        }
    return {"routes": routes, "api-arguments": arguments, "api-fields": _fields_of_each(outputs), "columns": columns}


def audit_results(folder):
    results = folder / "results.db"
    _printed("audit", "--sample", "--results", results, "--db", format_1.unpack(folder))
    return results


def tables(db):
    """The columns of each table and view, less SQLite's own and the user's."""
    with closing(sqlite3.connect(db)) as connection:
        names = connection.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name")
        return {
            name: [column for (column,) in connection.execute("SELECT name FROM pragma_table_info(?)", [name])]
            for (name,) in names.fetchall()
            if not name.startswith(("sqlite_", "search_index_")) and name not in format_1.USERS_OBJECTS
        }


_METHODS = [
    *("evaluate", "ask", "clause", "search", "define", "coverage", "documents", "document", "twins", "editions"),
    *("choices", "findings", "finding", "decisions", "glossary", "texts", "close"),
]
_CALLABLES = [
    "hkrules:build",
    "hkrules:KnowledgeBase",
    *(f"hkrules:KnowledgeBase.{name}" for name in _METHODS),
    "hkrules.audit:audit",
    "hkrules.cli:main",
    "hkrules.compare:compare_all",
    "hkrules.diff:diff",
    "hkrules.export.redline:redline_html",
    "hkrules.export.report:comparison_html",
    "hkrules.export.report:report_html",
    "hkrules.glossary:load_glossary",
    "hkrules.lint:lint",
    "hkrules.pipeline:build",
    "hkrules.pipeline:read_documents",
    "hkrules.resources:data_path",
    "hkrules.review:decide",
]


def signatures():
    return {name: parameters(pkgutil.resolve_name(name)) for name in _CALLABLES}


def parameters(function):
    """The ways to call it: `1. a` by position, `a=` by name, and `a=None` by default. It `needs` so many arguments."""
    facts, needed = [], 0
    for place, p in enumerate((p for p in inspect.signature(function).parameters.values() if p.name != "self"), 1):
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            facts.append(str(p.replace(annotation=p.empty)))
            continue
        needed += p.default is p.empty
        if p.kind != p.KEYWORD_ONLY:
            facts.append(f"{place}. {p.name}")
        if p.kind != p.POSITIONAL_ONLY:
            facts.append(f"{p.name}={'' if p.default is p.empty else repr(p.default)}")
    return [f"needs {needed}", *facts]


def lost(released, now):
    """The released facts that no longer hold, by name. A name that has gone has lost them all."""
    gone = {name: [fact for fact in facts if fact not in now.get(name, ())] for name, facts in released.items()}
    return {name: facts for name, facts in gone.items() if facts or name not in now}


def _record(folder):
    db = hkrules.build(None, folder / "fresh.db").db
    now = {
        "commands": commands(),
        "topics": topics(db),
        "command-fields": command_fields(db, folder),
        **site(folder),
        "tables": tables(db) | {"review_decisions": tables(format_1.unpack(folder))["review_decisions"]},
        "audit-tables": tables(folder / "results.db"),
        "signatures": signatures(),
    }
    before = recorded() if RECORD.exists() else {}
    lines = ["# What has been released. surface.py wrote it, and tells how to read it. Nothing is ever taken out."]
    for section, entries in now.items():
        lines += ["", f"[{section}]"]
        earlier = before.get(section, {})
        for name in earlier | entries:
            facts = dict.fromkeys([*earlier.get(name, []), *entries.get(name, [])])
            # NUL stands for the spaces at which a line must not break.
            words = ", ".join(json.dumps(fact).replace(" ", "\0") for fact in facts)
            entry = json.dumps(name).replace(" ", "\0") + f"\0=\0[{words}]"
            wrapped = textwrap.fill(entry, 120, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
            lines.append(wrapped.replace("\0", " "))
    RECORD.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        _record(Path(scratch))

"""`hkrules compare` and `hkrules review`: decisions hold, lapse and survive as they should."""

import hashlib
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

import hkrules
from hkrules.review import decide
from hkrules.store.decisions import Decision, Grounds, append
from released import format_1
from samples import CHINESE, ENGLISH, amended, execute, write

WRONG = amended(45)


def built(folder, en=WRONG, zh=CHINESE):
    write(folder, {"texts/ferry.en.txt": en, "texts/ferry.zh.txt": zh})
    return hkrules.build(folder / "texts", folder / "kb.db").db


def error(db):
    with hkrules.KnowledgeBase(db) as kb:
        [finding] = kb.findings("ferry", origin="compare", severity="error")
    return finding


@pytest.fixture
def dismissed(run, tmp_path):
    db = built(tmp_path)
    assert run("compare", "--db", db).code == 1
    assert run("review", "dismiss", error(db).id, "--by", "counsel", "-m", "Known", "--db", db).code == 0
    return db


def test_two_files_in_either_order_under_any_names(run, tmp_path):
    a, b = (write(tmp_path, {"a.txt": WRONG, "b.txt": CHINESE}) / name for name in ("a.txt", "b.txt"))
    assert run("compare", a, b, "--json") == run("compare", b, a, "--json")
    assert run("compare", a, b).code == 1
    same = run("compare", a, a)
    assert (same.code, "both in English" in same.err) == (2, True)


def test_a_dismissed_error_no_longer_fails_even_with_files_named(run, tmp_path, dismissed):
    write(tmp_path, {"a.txt": WRONG, "b.txt": CHINESE})
    for paths in ([], [tmp_path / "texts"], [tmp_path / "a.txt", tmp_path / "b.txt"]):
        assert run("compare", *paths, "--db", dismissed).code == 0


@pytest.mark.parametrize(("action", "state"), [("accept", "accepted"), ("reopen", "reopened")])
def test_a_later_decision_prevails_and_the_history_stays(run, dismissed, action, state):
    run("review", "comment", error(dismissed).id[:5], "Look again", "--by", "clerk", "--db", dismissed)
    run("review", action, error(dismissed).id, "--by", "clerk", "--db", dismissed)
    finding = error(dismissed)
    assert (finding.state, finding.fails) == (state, True)
    assert [decision.action for decision in finding.history] == ["dismiss", "comment", action]
    assert len(run("review", "log", "--json", "--db", dismissed).json()["decisions"]) == 3
    assert "Look again" in run("review", "list", "--state", state, "--db", dismissed).out


@pytest.mark.parametrize(
    ("en", "zh", "state", "reason"),
    [
        (WRONG.replace("at the market", "at the pier"), CHINESE, "dismissed", ""),
        (
            WRONG.replace("\n\n2. ", "\n\n1A. Dogs travel free.\n\n2. "),
            CHINESE.replace("\n\n2. ", "\n\n1A. 狗隻免費。\n\n2. "),
            "dismissed",
            "",
        ),
        (WRONG.replace("each vessel", "every vessel"), CHINESE, "reopened", "English text"),
        (WRONG, CHINESE.replace("每艘船", "各艘船"), "reopened", "Chinese text"),
        (amended(46), CHINESE, "reopened", "English text"),
    ],
)
def test_a_decision_holds_until_its_own_clause_changes(tmp_path, dismissed, en, zh, state, reason):
    finding = error(built(tmp_path, en, zh))
    assert (finding.state, bool(finding.reason), reason in finding.reason) == (state, bool(reason), True)


def test_a_decision_follows_a_renumbered_clause(run, tmp_path):
    en, zh = "Tug Rules\n\n{}. A tug must carry at least 3 ropes.", "拖船規則\n\n{}. 拖船須備有最少4條繩索。"
    db = built(tmp_path, en.format(1), zh.format(1))
    run("review", "dismiss", error(db).id, "--by", "counsel", "--db", db)
    finding = error(built(tmp_path, en.format(2), zh.format(2)))
    assert (finding.label, finding.state) == ("2", "dismissed")


def test_no_decision_is_lost_to_a_running_build(tmp_path, dismissed):
    id, count = error(dismissed).id, 1
    with hkrules.KnowledgeBase(dismissed) as kb, ThreadPoolExecutor(1) as pool:
        builds = pool.submit(lambda: [hkrules.build(tmp_path / "texts", dismissed) for _ in range(3)])
        while not builds.done():
            decide(kb, "comment", id, who="clerk", comment="Noted")
            count += 1
        builds.result()
    assert len(error(dismissed).history) == count


def test_the_history_cannot_be_edited(dismissed):
    with pytest.raises(sqlite3.IntegrityError, match="only ever added"):
        execute(dismissed, "DELETE FROM review_decisions")


def test_an_unknown_id_records_nothing(run, dismissed):
    ran = run("review", "accept", error(dismissed).id, "00000000", "--by", "clerk", "--db", dismissed)
    assert (ran.code, "no finding" in ran.err, error(dismissed).state) == (2, True, "dismissed")


def test_the_users_glossary_outlasts_a_rebuild(run, tmp_path):
    db = built(tmp_path, ENGLISH)
    write(tmp_path, {"terms.csv": "English,Chinese\nlifejacket,救生衣\n"})
    run("build", tmp_path / "texts", "--glossary", tmp_path / "terms.csv", "--db", db)
    with hkrules.KnowledgeBase(built(tmp_path)) as kb:
        assert kb.glossary().chinese("lifejacket") == ["救生衣"]


LISTED_EN = """Tug Rules

1. Dogs travel free.

2. A tug must carry, in the harbour—

(a) at least 3 ropes;

(b) a lamp with these parts—

(i) a wick; and

(ii) a glass.
"""
LISTED_ZH = """拖船規則

1. 狗隻免費。

2. 拖船在港內須備有——

(a) 最少4條繩索；

(b) 具有下列部分的燈——

(i) 燈芯；及

(ii) 玻璃罩。
"""
SIMPLIFIED = str.maketrans("規則隻費內須備條繩燈", "规则只费内须备条绳灯")
NO_SECOND_RULE = LISTED_ZH.partition("\n2. ")[0]


@pytest.mark.parametrize(
    ("zh", "new_en", "new_zh", "state"),
    [
        (LISTED_ZH, LISTED_EN.replace("in the harbour", "at sea"), LISTED_ZH, "reopened"),
        (LISTED_ZH, LISTED_EN, LISTED_ZH.replace("港內", "海上"), "reopened"),
        (LISTED_ZH, LISTED_EN.replace("a wick", "a cotton wick"), LISTED_ZH, "dismissed"),
        (NO_SECOND_RULE, LISTED_EN.replace("a wick", "a cotton wick"), NO_SECOND_RULE, "reopened"),
        (NO_SECOND_RULE, LISTED_EN.replace("\n2. ", "\n3. "), NO_SECOND_RULE, "dismissed"),
        (LISTED_ZH, LISTED_EN, LISTED_ZH.translate(SIMPLIFIED), "dismissed"),
        (LISTED_ZH, LISTED_EN.replace("at least", "at  least"), LISTED_ZH.replace("4條", " ４ 條"), "dismissed"),
        (LISTED_ZH, LISTED_EN.replace("\n2. ", "\n3. "), LISTED_ZH.replace("\n2. ", "\n3. "), "dismissed"),
    ],
    ids=["lead-in", "Chinese lead-in", "sibling", "item of an item", "lone rule renumbered", "script", "width", "both"],
)
def test_a_decision_rests_on_the_lead_in_and_the_items(run, tmp_path, zh, new_en, new_zh, state):
    db = built(tmp_path, LISTED_EN, zh)
    run("review", "dismiss", error(db).id, "--by", "counsel", "--db", db)
    finding = error(built(tmp_path, new_en, new_zh))
    assert (finding.state, len(finding.history)) == (state, 1)


def as_format_1_left_it(db, **changes):
    """Puts a dismissal that has no grounds on the error, as another reader may have worded it."""
    f = error(db)
    row = {"kind": f.kind, "label": f.label, "en": f.en, "zh": f.zh, "en_digest": f.en_digest} | changes
    decision = Decision(
        *(1, 1, "earlier1", "dismiss", "counsel", "2025-01-01T00:00:00Z", "", "compare", row["kind"], "ferry"),
        *(row["label"], row["en"], row["zh"], row["en_digest"], f.zh_digest, row.get("grounds", ())),
    )
    append(db, lambda _: [decision])


@pytest.mark.parametrize(
    ("changes", "state"),
    [
        ({"en": "3", "zh": "4"}, "dismissed"),
        ({"kind": "figure"}, "dismissed"),
        ({"label": "2(a)~2"}, "dismissed"),
        ({"en": "a lamp", "zh": "燈"}, "open"),
        ({"en_digest": "other words"}, "reopened"),
    ],
)
def test_a_finding_that_a_later_release_words_otherwise_keeps_its_decision(tmp_path, changes, state):
    db = built(tmp_path, LISTED_EN, LISTED_ZH)
    as_format_1_left_it(db, **changes)
    assert error(db).state == state


def test_the_same_files_read_otherwise_reopen_nothing(tmp_path):
    db = built(tmp_path, LISTED_EN, LISTED_ZH)
    hashes = [hashlib.sha256((tmp_path / f"texts/ferry.{lang}.txt").read_bytes()).hexdigest() for lang in ("en", "zh")]
    as_format_1_left_it(db, en_digest="other", grounds=(Grounds("other", "other", *hashes),))
    assert error(db).state == "dismissed"
    assert error(built(tmp_path, LISTED_EN.replace("harbour", "bay"), LISTED_ZH)).state == "reopened"


def test_a_decision_from_format_1_gains_grounds_when_the_file_is_opened(tmp_path):
    with hkrules.KnowledgeBase(format_1.unpack(tmp_path)) as kb:
        finding = kb.finding(format_1.DISMISSED)
    assert finding.grounds.en_scope
    assert finding.grounds in finding.history[0].grounds

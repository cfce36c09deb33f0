"""Dated editions, and the one in force on a date."""

import datetime
import shutil

import pytest

from hkrules import BadInput, KnowledgeBase, NotFound, build
from hkrules.building.pipeline import is_current
from hkrules.resources import data_path
from samples import CHINESE, ENGLISH, amended, query, write

EDITIONS = {
    "2022-07-01": {"ferry.en.txt": amended(22), "tram.txt": ENGLISH},
    "2020-01-01": {"ferry.en.txt": amended(20), "ferry.zh.txt": CHINESE, "bus.txt": ENGLISH},
    "2999-01-01": {"ferry.en.txt": amended(99)},
}


@pytest.fixture(scope="module")
def dated_db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editions")
    for date, files in EDITIONS.items():
        build(write(folder / date, files), folder / "rules.db", edition=date)
    return folder / "rules.db"


@pytest.fixture
def db(dated_db, tmp_path):
    return shutil.copy(dated_db, tmp_path / "rules.db")


def lifejackets(db, as_of=None):
    with KnowledgeBase(db, as_of) as kb:
        return int(kb.clause("ferry:2").versions["en"].clauses[0].quantities[0].value)


@pytest.mark.parametrize(
    ("as_of", "count"),
    [("2020-01-01", 20), ("2022-06-30", 20), (datetime.date(2022, 7, 1), 22), (None, 22), ("3000-01-01", 99)],
)
def test_the_edition_in_force_answers(dated_db, as_of, count):
    assert lifejackets(dated_db, as_of) == count


def test_each_document_has_its_own_edition_and_its_languages_are_never_mixed(dated_db):
    with KnowledgeBase(dated_db, "2023-01-01") as kb:
        assert {(entry.id, entry.lang): entry.edition for entry in kb.documents()} == {
            ("bus", "en"): "2020-01-01",
            ("ferry", "en"): "2022-07-01",
            ("tram", "en"): "2022-07-01",
        }
        assert (kb.document("ferry", "zh"), kb.twins("ferry")) == (None, [])


def test_search_define_and_cited_by_see_only_what_is_in_force(dated_db):
    with KnowledgeBase(dated_db, "2021-01-01") as kb:
        assert sorted(hit.citation for hit in kb.search("lifejackets")) == ["bus:2", "ferry:2"]
        assert sorted(sense.document for sense in kb.define("Operator", source="en")) == ["bus", "ferry"]
        assert [link.lang for link in kb.clause("ferry:2").cited_by] == ["en", "zh"]
        assert kb.twins("ferry")[0][:2] == (0, 0)


def test_a_date_before_every_edition_is_an_error(dated_db):
    with pytest.raises(NotFound, match=r"no edition is in force on 2019-12-31.*2020-01-01, 2022-07-01"):
        KnowledgeBase(dated_db, "2019-12-31")
    with KnowledgeBase(dated_db, "2021-01-01") as kb, pytest.raises(NotFound, match=r"no edition of tram.*2022-07-01"):
        kb.clause("tram:2")


@pytest.mark.parametrize("date", ["01/02/2024", "2024-02-30", "soon", ""])
def test_a_date_must_be_plain(db, date):
    with pytest.raises(BadInput, match="YYYY-MM-DD"):
        KnowledgeBase(db, date)
    with pytest.raises(BadInput, match="YYYY-MM-DD"):
        build(None, db, edition=date)


def test_building_an_edition_again_replaces_only_that_one(db, tmp_path):
    texts = write(tmp_path / "texts", {"ferry.en.txt": amended(23)})
    assert build(texts, db, edition="2022-07-01").other_editions == ["2020-01-01", "2999-01-01"]
    assert (lifejackets(db, "2021-01-01"), lifejackets(db, "2023-01-01")) == (20, 23)
    assert query(db, "SELECT * FROM clauses WHERE document = 'tram'") == []
    assert (is_current(texts, db, edition="2022-07-01"), is_current(texts, db)) == (True, False)


def test_a_plain_build_is_today_s_text_and_keeps_the_dated_ones(db, tmp_path):
    build(write(tmp_path / "texts", {"ferry.en.txt": amended(70)}), db)
    dates = [None, datetime.date.today(), "2021-01-01", "2023-01-01", "3000-01-01"]
    assert [lifejackets(db, date) for date in dates] == [70, 70, 20, 22, 99]
    assert query(db, "PRAGMA foreign_key_check") == []


def test_an_undated_text_is_not_taken_for_the_past(ferry_db):
    with pytest.raises(NotFound, match="an undated one, built on"):
        KnowledgeBase(ferry_db, "2001-01-01")


def test_an_answer_from_a_text_not_yet_in_force_says_so(db):
    build(data_path("corpus").glob("otr-sch2*.md"), db, edition="2998-01-01")
    with KnowledgeBase(db) as kb:
        assert any("until 2998-01-01" in warning for warning in kb.evaluate("stock-option-size", level=1).warnings)
    with KnowledgeBase(db, "2021-01-01") as kb, pytest.raises(NotFound, match="no edition of otr-sch2"):
        kb.evaluate("stock-option-size", level=1)

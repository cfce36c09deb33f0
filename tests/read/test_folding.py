import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.read.folding import detect_language, fold, fold_width


@pytest.mark.parametrize(
    ("typed", "folded"),
    [
        ("（ａ）　１２．５％", "(a) 12.5%"),
        ("“Broker’s” fee", '"Broker\'s" fee'),
        ("庄家须于开市后报价", "莊家須於開市後報價"),
        ("客戶說明，以较低者为准；", "客戶說明，以較低者為準；"),
        ("每週", "每周"),
        ("最小价格，最小價位", "最小價格，最小價位"),
        ("１，０００ shares", "1,000 shares"),
    ],
)
def test_folds_to_one_spelling(typed, folded):
    assert fold(typed) == folded


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text() | st.text(alphabet="庄家莊发髮后後（１ \n𠮷"))
def test_keeps_the_length(text):
    assert len(fold(text)) == len(text)


@pytest.mark.parametrize(
    ("text", "lang"),
    [("", "en"), ("broker (經紀) means a licensed person", "en"), ("經紀 (broker) 指持牌人", "zh"), ("经纪", "zh")],
)
def test_detects_the_language(text, lang):
    assert detect_language(text) == lang


def test_english_never_loads_opencc():
    program = (
        "import sys; from hkrules.model.text import Source; from hkrules.structure import documents;"
        "documents(Source('a', 'Broker’s Rules\\n\\n1. A “fee” is due.')); print('opencc' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "False\n"


@pytest.mark.parametrize(
    "text", ["局長須公開發售股份", "外人參與者須採取措施", "受託人可徵收費用", "院長須於10分鐘內發言"]
)
def test_a_neighbour_never_turns_a_character_into_another_word(text):
    assert fold(text) == text


@pytest.mark.parametrize(
    ("one", "other"), [("着手", "著手"), ("顯着", "顯著"), ("櫃枱", "櫃檯"), ("祇限", "只限"), ("裏面", "裡面")]
)
def test_hong_kong_and_taiwan_forms_are_one(one, other):
    assert fold(one) == fold(other)


def test_radicals_and_marks_are_the_characters_that_they_show():
    assert fold("\u2f06\u2f17\u3192\u2f47\u31d0\u2ed1\uf98e") == "二十一日一長年"
    assert fold_width("第\u3194條") == "第三條"

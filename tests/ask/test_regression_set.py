"""Three hundred model-labelled questions on the five texts. They gate every change, so they measure no accuracy."""

import json
from pathlib import Path

import pytest

from evaluating import CORPORA


def _is_right(case, answer):
    if answer.status != case["status"]:
        return False
    if "cites" in case:
        return any(
            f"{citation}.".startswith((f"{case['cites']}(", f"{case['cites']}.")) for citation in answer.citations[:3]
        )
    effects = (
        [f"{v['action']} {v['contract']}" for v in answer.value or () if isinstance(v, dict)]
        if isinstance(answer.value, list)
        else []
    )
    return (effects or answer.value) == case.get("value")


@pytest.mark.parametrize("corpus", CORPORA)
def test_nine_in_ten_are_right_and_no_wrong_value_is_stated(request, corpus):
    kb = request.getfixturevalue(corpus)
    cases = map(json.loads, Path(__file__).with_name("regression_questions.jsonl").read_text("utf-8").splitlines())
    wrong = {case["question"]: answer for case in cases if not _is_right(case, answer := kb.ask(case["question"]))}
    assert len(wrong) <= 30
    assert [question for question, answer in wrong.items() if answer.value is not None] == []

"""The questions in `questions.txt`, put to the bundled corpus and to the official texts."""

from pathlib import Path

import pytest

LINES = Path(__file__).with_name("questions.txt").read_text(encoding="utf-8").splitlines()
CASES = [line.split(" => ") for line in LINES if line and not line.startswith("#")]


def written(value):
    if isinstance(value, list):
        parts = (part if isinstance(part, str) else f"{part['action']} {part['contract']}" for part in value)
        return f"[{','.join(parts)}]"
    return str(value).lower() if isinstance(value, bool) else value


@pytest.mark.parametrize("corpus", ["bundled", "official"])
@pytest.mark.parametrize(("question", "expected"), CASES)
def test_a_question(request, corpus, question, expected):
    answer = request.getfixturevalue(corpus).ask(question)
    if expected.startswith("@"):
        assert answer.status == "answered"
        cited = [f"@{citation}." for citation in answer.citations[:3]]
        assert any(citation.startswith(tuple(expected + next for next in ".(:")) for citation in cited)
    else:
        assert (written(answer.value) if answer.status == "answered" else answer.status) == expected

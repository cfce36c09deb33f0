"""What a table's remarks, wrapped lines and new columns do to its answers."""

import pytest

from evaluating import amended, texts

PROCEDURES = "hkfe-procedures.en"
NAME = "HSI Volatility Index Futures Contracts"
ROW = f"| {NAME} | The higher of 0.50 points and 5% of the bid price | 5 contracts |"


def size(*changes, product="Volatility", **inputs):
    engine = amended(*((PROCEDURES, *change) for change in changes))
    return engine.evaluate("index-future-size", {"product": product, **inputs})


@pytest.mark.parametrize("remark", ["(front month only)", "[retired]", "- no longer listed"])
def test_words_after_a_name_are_quoted_and_the_row_is_not_run(remark):
    answer = size((NAME, f"{NAME} {remark}"))
    assert answer.status == "not-covered"
    assert remark.strip("()[]- ") in answer.summary
    assert size((NAME, f"{NAME} {remark}"), product="Banks").value == "5"


def test_a_trading_code_is_part_of_the_name():
    assert size((NAME, f"{NAME} (VHS)")).value == "5"


def test_a_line_that_wrapped_into_a_row_of_its_own_is_quoted():
    answer = size((ROW, f"{ROW}\n| Futures Contracts | by day | and 2 by night |"))
    assert answer.status == "not-covered"
    assert "2 by night" in answer.summary


def test_what_a_size_is_for_is_quoted():
    answer = size((ROW, ROW.replace("| 5 contracts", "| 5 contracts per client")))
    assert "per client" in " ".join(answer.warnings)


def test_a_cell_may_tell_cases_apart():
    change = ROW, ROW.replace("| 5 contracts", "| 8 contracts when answering Quote Requests and 4 contracts otherwise")
    assert size(change).missing == ["mode"]
    assert [size(change, mode=mode).value for mode in ("respond", "continuous")] == ["8", "4"]


def test_a_column_that_is_not_known_is_quoted_with_its_own_row():
    lines = [line for line in texts()[PROCEDURES].splitlines() if line.startswith("|") and "Futures Contracts" in line]
    table = "\n".join([lines[0], "| --- | --- | --- |", *lines[1:]])
    added = ["At night", "---", *("2 contracts" if NAME in line else "" for line in lines[1:])]
    wider = "\n".join(f"{line} {cell} |" for line, cell in zip(table.splitlines(), added, strict=True))
    answer = size((table, wider))
    assert answer.value == "5"
    assert "At night: 2 contracts" in " ".join(answer.warnings)
    assert "At night" not in " ".join(size((table, wider), product="Banks").warnings)

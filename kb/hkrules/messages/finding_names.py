"""How findings, decisions and obligations are named for readers, in English and in Chinese."""

import shlex
from typing import Any

SEVERITIES = {"error": ("error", "錯誤"), "warning": ("warning", "警告"), "note": ("note", "備註")}
STATES = {
    "open": ("open", "待處理"),
    "reopened": ("reopened", "已重開"),
    "accepted": ("accepted", "已接納"),
    "dismissed": ("dismissed", "已駁回"),
}
ACTIONS = {
    "accept": ("accepted", "接納"),
    "dismiss": ("dismissed", "駁回"),
    "comment": ("commented", "留言"),
    "reopen": ("reopened", "重開"),
}
MODALITIES = {
    "must": ("must", "必須"),
    "must-not": ("must not", "不得"),
    "may": ("may", "可以"),
    "need-not": ("need not", "無須"),
    "entitled": ("is entitled", "有權"),
    "should": ("should", "宜"),
    "should-not": ("should not", "不宜"),
}


def example_text(example: dict[str, Any]) -> str:
    """The command that shows a finding, or else the value that does."""
    if "topic" in example:
        inputs = (f"{name}={_typed(value)}" for name, value in example.get("inputs", {}).items())
        return shlex.join(["hkrules", "eval", example["topic"], *inputs])
    return ", ".join(f"{name} = {_typed(value)}" for name, value in example.items())


def _typed(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_typed, value))
    return str(value).lower() if isinstance(value, bool) else str(value)

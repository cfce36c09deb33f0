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
ORIGINS = {
    "compare": ("English against Chinese", "中英對照"),
    "lint": ("within one text", "單一文本"),
    "reviewer": ("added by a reviewer", "審閱人加入"),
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


def example_case(example: dict[str, Any], lang: str = "en") -> str:
    """The case that shows a finding, for a reader who has no command line."""
    values = example.get("inputs", {}) if "topic" in example else example
    listed = ", ".join(f"{name.replace('_', ' ')} = {_typed(value)}" for name, value in values.items())
    if "topic" not in example:
        return listed
    topic = example["topic"].replace("-", " ")
    return f"{topic}（{listed}）" if lang == "zh" else f"{topic}, where {listed}" if listed else topic


def added_text(who: str, when: str, lang: str = "en") -> str:
    return f"{who} 於 {when[:10]} 加入" if lang == "zh" else f"Added by {who} on {when[:10]}"


def _typed(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_typed, value))
    return str(value).lower() if isinstance(value, bool) else str(value)

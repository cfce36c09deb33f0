"""How one provision qualifies another, in words."""

from hkrules.messages.bilingual import Text
from hkrules.model import Lang

RELATIONS = {
    "repeal": Text("repeals it", "廢除此條"),
    "suspension": Text("suspends it", "暫停此條"),
    "period": Text("gives its dates", "訂明有效期"),
    "override": Text("changes it or sets it aside", "更改或凌駕此條"),
    "citation": Text("cites it", "引用此條"),
    "note": Text("a note on it", "此條的附註"),
    "definition": Text("defines a word in it", "界定此條的用詞"),
    "subject": Text("on the same subject", "涉及同一事項"),
    "nearby": Text("stands with it", "相連的條文"),
}
_FROM, _UNTIL, _APPLIED = Text("from {}", "由 {} 起"), Text("until {}", "至 {} 止"), Text("applied", "已計入答案")


def describe(relation: str, start: str, end: str, applied: bool, lang: Lang) -> str:
    parts = [RELATIONS[relation], *[_FROM(start)] * bool(start), *[_UNTIL(end)] * bool(end), *[_APPLIED] * applied]
    return (", " if lang == "en" else "，").join(part.render(lang) for part in parts)

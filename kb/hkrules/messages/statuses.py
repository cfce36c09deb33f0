"""How an answer's status is named."""

from hkrules.messages.bilingual import Text

STATUSES = {
    "answered": Text("Answered", "已解答"),
    "needs-input": Text("More is needed", "需要更多資料"),
    "exempt": Text("Exempt", "獲豁免"),
    "not-covered": Text("Not covered", "文本未有涵蓋"),
    "conflict": Text("English and Chinese conflict", "中英文本不一致"),
}

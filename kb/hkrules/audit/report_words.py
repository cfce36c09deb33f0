"""The words that the terminal and the HTML report share."""

from pathlib import Path

from hkrules.audit.result import Audit, Month, Rate
from hkrules.messages.bilingual import Text
from hkrules.model import Lang

_LABELS = {
    "stock-option-quote": Text("stock options", "股票期權"),
    "index-quote": Text("index futures and options", "指數期貨及期權"),
    "quotes": Text("Quotes", "報價"),
    "passed": Text("Passed", "符合規定"),
    "breaches": Text("In breach", "違規"),
    "exempt": Text("Exempt", "獲豁免"),
    "unjudged": Text("Not judged", "未能判斷"),
    "spread": Text("Spread too wide", "差價過闊"),
    "ask": Text("Offer too high to stand alone", "單邊賣盤價過高"),
    "bid_size": Text("Bid too small", "買盤張數不足"),
    "ask_size": Text("Offer too small", "賣盤張數不足"),
    "size": Text("Quote too small", "報價張數不足"),
    "display_seconds": Text("Withdrawn too soon", "過早撤回報價"),
    "needs-input": Text("Input missing", "欠缺資料"),
    "not-covered": Text("Not covered", "文本未有涵蓋"),
    "conflict": Text("Languages conflict", "中英文本不一致"),
    "bad-value": Text("Bad value", "數值無效"),
    "malformed": Text("Broken line", "格式錯誤"),
    "respond": Text("Requests answered", "回應報價要求"),
    "continuous": Text("Hours quoted, worst series", "持續報價時間（最差系列）"),
    "monthly": Text("monthly", "每月"),
    "weekly": Text("weekly", "每周"),
    "met": Text("Met", "達標"),
    "missed": Text("Missed", "不達標"),
    "revocable": Text("Permit at stake", "執照或被撤銷"),
    "undecided": Text("Undecided", "未能確定"),
    "class": Text("Class", "類別"),
    "month": Text("Month", "月份"),
    "measure": Text("Measure", "項目"),
    "rate": Text("Rate", "比率"),
    "required": Text("Required", "要求"),
    "series": Text("Series", "系列"),
    "standing": Text("Standing", "結果"),
    "tariff": Text("Reduced tariff", "減收使用費"),
    "rows": Text("Rows", "列數"),
    "file": Text("File", "檔案"),
    "row": Text("Row", "列"),
    "actual": Text("Actual", "實際"),
    "limit": Text("Limit", "限額"),
    "further": Text("Also", "其他"),
    "in_breach_from": Text("In breach from", "違規開始時間"),
    "check": Text("Breach", "違規事項"),
    "clause": Text("Clause", "條文"),
    "why": Text("Why", "原因"),
    "unusual": Text("Unusual Market Conditions", "不尋常市況"),
    "inside": Text("Rate during them", "期間的比率"),
    "outside": Text("Rate without them", "扣除後的比率"),
    "left-out": Text("What the text leaves out", "文本未有訂明的事項"),
    "notes": Text("How the files were read", "檔案的讀取情況"),
    "warnings": Text("Warnings", "注意事項"),
}
_TARIFF = {True: Text("Earned", "可獲"), False: Text("Not earned", "不獲"), None: Text("–", "–")}
_FILES = Text("{} ({} files)", "{}（{} 個檔案）")
_SERIES = Text("{} of {}", "{}（須 {}）")


class Labels:
    def __init__(self, lang: Lang) -> None:
        self._lang = lang

    def __call__(self, key: str) -> str:
        return _LABELS[key].render(self._lang) if key in _LABELS else key

    def log(self, result: Audit) -> str:
        name = Path(result.file).name or result.file
        return _FILES(name, len(result.files)).render(self._lang) if len(result.files) > 1 else name

    def permit(self, month: Month) -> str:
        return f"{month.option_class} ({self(month.cycle)})" if month.cycle else month.option_class

    def rate(self, rate: Rate) -> str:
        """A range, where unjudged quotes leave it open."""
        if rate.percent is None:
            return "–"
        return f"{rate.percent}%" if rate.percent == rate.at_most else f"{rate.percent}–{rate.at_most}%"

    def series(self, month: Month) -> str:
        if month.series_required is None:
            return str(month.series or "–")
        return _SERIES(month.series, month.series_required).render(self._lang)

    def tariff(self, month: Month) -> str:
        return _TARIFF[month.tariff].render(self._lang)

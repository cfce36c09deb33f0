"""What a month's rates mean: the standing, the series count and the tariff, each as its topic answers it."""

from collections import defaultdict
from datetime import date
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple, cast

from hkrules.audit.moments import SECOND
from hkrules.audit.result import Audit, Month, Rate, Share, Standing
from hkrules.evaluate import TOPICS, calendar
from hkrules.evaluate.inputs import MOST_DECIMALS
from hkrules.messages.bilingual import Text
from hkrules.model.answer import Answer
from hkrules.model.rules import plain
from hkrules.packs.hkex.audit.cases import STOCK
from hkrules.packs.hkex.audit.measures import Tally
from hkrules.packs.hkex.audit.rulebook import Rulebook
from hkrules.packs.hkex.audit.schedule import Assignment, Permit

_SHOWN_PLACES = 2

_UNDECIDED = Text(
    "It turns on quotes that could not be judged: the rate is between {}% and {}%.",
    "結果取決於未能判斷的報價：比率介乎 {}% 至 {}%。",
)
_MAY_BE_REVOCABLE = Text(
    "If the unjudged quotes of an earlier month did not comply, the permit is at stake.",
    "如較早月份中未能判斷的報價不符合規定，執照或被撤銷。",
)
_MET_OUTSIDE = Text(
    "Without the time of Unusual Market Conditions the rate is met. The text does not take that time out.",
    "如不計算不尋常市況期間，比率達標；但文本沒有訂明可扣除該段時間。",
)
_MET_ON_AVERAGE = Text(
    "The rate is that of the worst series. Taken together the series come to {}%, which would meet it.",
    "比率以表現最差的系列為準。各系列合計為 {}%，若以此計算則達標。",
)
_TOO_FEW = Text("Too few are assigned: {}. {}", "獲編配的數目不足：{}。{}")
_NO_TARIFF = Text(
    "Another obligation in this class was not met, so the reduced tariff is not earned.",
    "此類別另有責任未能履行，故不獲減收交易系統使用費。",
)
_NO_RATE = Text("The loaded text sets no monthly rate to judge this by.", "已載入的文本沒有訂明可供判斷的每月比率。")
_LEFT_OUT = (
    Text(
        "{} does not say how soon, or how often, a request must be answered, so requests are only counted.",
        "{} 沒有訂明回應報價要求的時限或比率，故只點算報價要求的數目。",
    ),
    Text(
        "{} does not say for what share of trading hours quotes must stand, so the share is measured but not judged.",
        "{} 沒有訂明須持續報價的交易時間比率，故只量度而不判斷該比率。",
    ),
)
_NO_INCENTIVES = Text(
    "Reduced fees and revocation turn on those requirements, so neither is judged.",
    "減收費用及撤銷執照均取決於上述規定，故未有判斷。",
)


class _Range(NamedTuple):
    low: Decimal
    high: Decimal


def percent(part: int, total: int, places: int = MOST_DECIMALS) -> Decimal:
    """Cut short, so that a rate is never rounded up to its limit."""
    return Decimal(f"{part * 100 * 10**places // total}e-{places}")


def rate_of(tally: Tally, unit: int = 1) -> Rate:
    parts = (tally.sure, tally.possible)
    sure, possible = (plain(percent(part, tally.total, _SHOWN_PLACES)) if tally.total else None for part in parts)
    return Rate(plain(Decimal(tally.sure) / unit), plain(Decimal(tally.total) / unit), sure, possible)


def _worst(tallies: list[Tally]) -> _Range:
    ranges = [(percent(tally.sure, tally.total), percent(tally.possible, tally.total)) for tally in tallies]
    return _Range(*map(min, zip(*ranges, strict=True)))


def _key(month: Month) -> tuple[Permit, int]:
    return (month.option_class, month.cycle, month.mode), calendar.month_number(date.fromisoformat(f"{month.month}-01"))


class Standings:
    def __init__(self, rulebook: Rulebook, history: dict[tuple[Permit, int], Decimal]) -> None:
        self._rulebook, self._is_stock = rulebook, rulebook.topic.name == STOCK
        self._rates = {key: _Range(rate, rate) for key, rate in history.items()}
        self._tallies: dict[tuple[Permit, int], tuple[list[Tally], list[Tally]]] = {}

    def record(self, month: Month, wholes: list[Tally], outside_unusual: list[Tally]) -> None:
        """A month's tally, or one for each series. Each must meet the rate, so the worst is the month's."""
        self._rates[_key(month)] = _worst(wholes)
        self._tallies[_key(month)] = wholes, [tally for tally in outside_unusual if tally.total]

    def share(self, month: Month, series: str, whole: Tally, outside_unusual: Tally) -> Share:
        standing = self._standing(month.mode, [_worst([whole])])[0] if self._is_stock else "not-covered"
        rates = rate_of(whole, SECOND), rate_of(outside_unusual, SECOND)
        return Share(month.option_class, month.cycle, month.month, series, *rates, standing)

    def count_series(self, month: Month, assignment: Assignment) -> None:
        """With no cycle given, it is judged only if the verdict is the same for each."""
        topic = "stock-option-series" if self._is_stock else "index-assignment"
        ways: list[dict[str, object]] = [{"kind": assignment.kind, "mini": assignment.mini}]
        if self._is_stock:
            cycles = [month.cycle] if month.cycle else list(TOPICS[topic].inputs["cycle"].choices or ())
            ways = [{"cycle": cycle} for cycle in cycles]
        answers = [self._rulebook.consult(topic, inputs) for inputs in ways]
        month.citations += answers[0].citations
        fewest = sorted(int(str(answer.value)) for answer in answers if answer.status == "answered")
        verdicts = {(month.series or 0) >= least for least in fewest}
        if len(fewest) < len(answers) or len(verdicts) > 1:
            month.warnings.append(self._rulebook.evaluate(topic, ways[0] if len(ways) == 1 else {}).summary)
            return
        month.series_met = verdicts.pop()
        month.series_required = fewest[-1] if month.series_met else fewest[0]
        if not month.series_met:
            least = min(answers, key=lambda answer: int(str(answer.value)))
            month.warnings.append(self._say(_TOO_FEW(month.series, least.summary)))

    def settle(self, result: Audit) -> None:
        if not self._is_stock:
            for month in result.months:
                month.summary = self._say(_NO_RATE)
            return
        classes = defaultdict(list)
        for month in result.months:
            self._judge(month)
            classes[month.option_class, month.month].append(month)
        if self._rulebook.rules("tariff"):
            for month in result.months:
                self._tariff(month, classes[month.option_class, month.month])

    def _judge(self, month: Month) -> None:
        permit, number = _key(month)
        run: list[_Range] = []
        while rate := self._rate(permit, number - len(run)):
            run.insert(0, rate)
        month.standing, worst, best = self._standing(month.mode, run)
        limits = [
            figure for subject in ("revocation", "rate") for figure in self._rulebook.figures(subject, mode=month.mode)
        ]
        month.required = plain(max(limits)) if limits else None
        month.citations = list(dict.fromkeys(best.citations + month.citations))
        month.summary = best.summary
        if month.standing == "undecided" and best.status == "answered":
            month.summary = self._say(
                _UNDECIDED(*(end.quantize(Decimal(10) ** -_SHOWN_PLACES, ROUND_DOWN) for end in run[-1]))
            )
            return
        # What every month's answer says is said once, among the audit's warnings.
        general = self._rulebook.consult("stock-option-standing", {"mode": month.mode, "rates": [100]}).warnings
        month.warnings += [warning for warning in best.warnings if warning not in general]
        if worst.value != best.value:
            month.warnings.append(self._say(_MAY_BE_REVOCABLE))
        if month.standing in ("missed", "revocable"):
            self._mitigate(month)

    def _rate(self, permit: Permit, number: int) -> _Range | None:
        """A month's rate. Where only one side names a cycle, the lowest that may be this permit's stands for it."""
        name, cycle, mode = permit
        others = [""] if cycle else list(TOPICS["stock-option-series"].inputs["cycle"].choices or ())
        near = filter(None, (self._rates.get(((name, other, mode), number)) for other in others))
        return self._rates.get((permit, number)) or min(near, default=None)

    def _mitigate(self, month: Month) -> None:
        wholes, outside = self._tallies[_key(month)]
        if outside and self._standing(month.mode, [_worst(outside)])[0] == "met":
            month.warnings.append(self._say(_MET_OUTSIDE))
        together = sum(wholes, Tally())
        if self._standing(month.mode, [_worst([together])])[0] == "met":
            month.warnings.append(self._say(_MET_ON_AVERAGE(rate_of(together).percent)))

    def _standing(self, mode: str, run: list[_Range]) -> tuple[Standing, Answer, Answer]:
        """The standing, and the answers if no unjudged quote complied and if all did."""
        lows, highs = zip(*run, strict=True)
        best = self._rulebook.evaluate("stock-option-standing", {"mode": mode, "rates": highs})
        worst = (
            best if lows == highs else self._rulebook.evaluate("stock-option-standing", {"mode": mode, "rates": lows})
        )
        if best.status == "not-covered":
            return "not-covered", worst, best
        if {worst.status, best.status} != {"answered"} or (worst.value == "met") != (best.value == "met"):
            return "undecided", worst, best
        return cast(Standing, best.value), worst, best

    def _tariff(self, month: Month, in_class: list[Month]) -> None:
        duties = [duty for duty in in_class if duty.cycle == month.cycle or "" in (duty.cycle, month.cycle)]
        met = [{"met": True, "missed": False, "revocable": False}.get(duty.standing) for duty in duties]
        met += [duty.series_met for duty in duties if duty.mode == "continuous"]
        month.tariff = False if False in met else None if None in met else True
        if month.tariff is False and month.standing == "met":
            month.warnings.append(self._say(_NO_TARIFF))

    def _say(self, text: Text) -> str:
        return text.render(self._rulebook.lang)


def left_out(rulebook: Rulebook) -> list[str]:
    """For index products, the monthly obligations that the text does not state, with what it does say of them."""
    if rulebook.topic.name == STOCK:
        return []
    book = rulebook.books[0]
    texts = [*(text(book.document.id) for text in _LEFT_OUT), _NO_INCENTIVES]
    return [text.render(rulebook.lang) for text in texts + [note.quoted for note in book.doubts(["standing"], {})]]

"""What the market making topics share: who the maker is, how it quotes, and the least that it must do."""

from decimal import Decimal

from hkrules.evaluate.arithmetic import SIGNS
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.working import Result, Silent, Working, stated
from hkrules.messages.bilingual import COMPARISONS, Text, amount
from hkrules.model.rules import plain
from hkrules.packs.hkex.topics.checks import Check

MAKER = Input(
    "maker",
    "choice",
    Text("kind of market maker", "莊家類別"),
    {"regular": Text("Regular Market Maker", "一般莊家"), "primary": Text("Primary Market Maker", "主要莊家")},
    default="regular",
)
MODE = Input(
    "mode",
    "choice",
    Text("how it makes the market", "報價方式"),
    {"respond": Text("responds to quote requests", "回應報價"), "continuous": Text("quotes continuously", "持續報價")},
)
BID = Input("bid", "number", Text("bid price", "買盤價"))
ASK = Input("ask", "number", Text("offer price", "賣盤價"), not_under="bid")
MOVED = Input("underlying_moved", "boolean", Text("whether the underlying moved meanwhile", "期間相關資產價格有否變動"))

QUOTED_SPREAD = Check("spread", Text("spread", "差價"), ("spread",), difference=("ask", "bid"), comparator="<=")
ON_DISPLAY = Check("display_seconds", Text("time on display, in seconds,", "報價保留秒數"), ("hold",))

SIZE = Text("minimum size", "最低報價數量")
SPREAD = Text("maximum spread", "最大差價")
WIDEST = Text("The widest spread allowed is {} ({}).", "容許的最大差價是 {}（{}）。")
_FEWEST = Text("A quote must be for at least {} ({}).", "報價最少須有 {}（{}）。")
_PRIMARY = Text(
    "A Primary Market Maker's terms are in its appointment letter, which is not part of the rules. Look there.",
    "主要莊家的條款載於其委任信，不屬規則的一部分，請查閱該委任信。",
)
_LETTER = Text("The text leaves this to the appointment letter.", "文本訂明此事以委任信為準。")
_NO_MINIMUM = Text("{} sets no lower limit: “{}”", "{} 沒有訂明下限：「{}」")
_REQUIRED = Text("The text requires {} {}.", "文本規定須{} {}。")


def regular_only(working: Working, near: str) -> None:
    """Stop for a Primary Market Maker, pointing to the letter clause that is closest to the rules on `near`."""
    if working.facts["maker"] == "regular":
        return
    anchors = [provision.clause.position for provision in working.book.rules.get(near, [])[-1:]] or [0]
    letters = sorted(working.book.rules.get("letter", []), key=lambda letter: abs(letter.clause.position - anchors[0]))
    for letter in letters[:1]:
        working.step(_LETTER, letter)
    raise Silent(_PRIMARY)


def fewest(working: Working, provision: Provision) -> Decimal:
    """The smallest whole number that meets a lower limit, as a step."""
    figure, comparator = stated(provision), provision.rule.comparator
    if comparator not in (">=", ">"):
        raise Silent(_NO_MINIMUM(provision.citation, provision.words), provision)
    least = figure // 1 + (comparator == ">" or figure % 1 > 0)
    total = "" if least == figure else f"{plain(least)} {SIGNS[comparator][True]} {plain(figure)}"
    working.step(_REQUIRED(COMPARISONS[comparator], amount(figure, provision.rule.unit)), provision, total)
    return least


def quote_size(working: Working, rule: Provision) -> Result:
    least = fewest(working, rule)
    return Result(least, _FEWEST(amount(least, "contract"), rule.citation), "contract")

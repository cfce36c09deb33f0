"""What the answers of `rule` say, in both languages."""

from hkrules.evaluate.provision import Provision
from hkrules.messages.bilingual import Text
from hkrules.messages.doubts import DOUBTS
from hkrules.model.limit import Limit

NOTHING, PLAIN = Text("", ""), Text("{}", "{}")

IS_IT_SO = Text("Is this so: “{}”?", "是否屬以下情況：「{}」？")
WHICH = Text("{}: which of {}", "{}：{} 之中的哪一項")
MEASURE = Text("the figure for “{}”, in “{}”", "「{}」的數值，見「{}」")
EVENT_DATE = Text("the date of “{}”", "「{}」的日期")
EVENT_TIME = Text("the date and time of “{}”", "「{}」的日期及時間")
START = Text("when the period starts, for a due date", "期間的起計日（用以計算到期日）")
CALENDAR = Text("the calendar on which business days are counted", "計算營業日所用的日曆")
ACTUAL = Text("the actual figure for “{}”, to check it", "「{}」的實際數值（用以核對）")
ACTUAL_PERIOD = Text(
    "the actual date or length of time for “{}”, to check it", "「{}」的實際日期或時間長度（用以核對）"
)

CONDITION = Text("“{}”: {}.", "「{}」：{}。")
STATES = Text("For “{}”, the text gives {}.", "就「{}」，條文訂明：{}。")
QUOTED = Text("The text says:", "條文訂明：")
RULED_OUT = Text("So this does not apply.", "因此，以下規定不適用。")
DISPLACED = Text(
    "The general limit in {} gives way to the one that {} sets for this case.",
    "{} 的一般限額，由 {} 就此情況訂明的限額取代。",
)
CHECKED = {True: Text("{} complies.", "{} 符合規定。"), False: Text("{} does not comply.", "{} 不符合規定。")}
BOUNDED = Text("{} {}", "{} {}")
PER = Text("{} (“{}”)", "{}（「{}」）")
AFTER = Text("{} after “{}”", "「{1}」後{0}")
BEFORE = Text("{} before “{}”", "「{1}」前{0}")

DATED = {
    "<": Text("before {}", "{} 之前"),
    "<=": Text("no later than {}", "不遲於 {}"),
    "=": Text("{}", "{}"),
    ">=": Text("{} or later", "{} 或之後"),
    ">": Text("after {}", "{} 之後"),
}
UP_TO = Text("{}, up to {}", "{}，至 {} 為止")
OR_OUTSIDE = {True: Text("{}, or after {}", "{}，或 {} 之後"), False: Text("{}, or before {}", "{}，或 {} 之前")}
COMES_TO = Text("That comes to: {}.", "即：{}。")
NO_EVENT = Text(
    "No event that starts the period was read, so it is counted from the start that was given.",
    "未讀到期間由何事起計，故由所提供的起計日計算。",
)
EVENT_DAY_LEFT_OUT = Text("The day of the event, {}, is left out of the count.", "事件當日（{}）不計算在內。")
EVENT_DAY_COUNTED = Text(
    "The text counts the day of the event, {}, as the first day.", "條文把事件當日（{}）計作第一日。"
)
COUNTED_ON = Text("The days are counted on this calendar: {}.", "按以下日曆計算：{}。")
SKIPPED = Text("The days are counted on this calendar: {}. It leaves out {}.", "按以下日曆計算：{}。當中不計 {}。")
OWN_CALENDAR = Text(
    "Check the calendar against the text's own definition of its days. It may lack closures for weather.",
    "請對照文本對有關日子的定義。日曆未必包括因天氣而休市或停工的日子。",
    kind="assumption",
)
WEEKEND = Text(
    "{} falls at a weekend. The general law may move the date; that is not applied here.",
    "{} 是週末。一般法律或會順延期限，本答案未有計及。",
    kind="assumption",
)
MONTH_END = Text(
    "{} has the event's day of the month. If whole months are counted from the next day, the period ends on {}.",
    "{} 是與事件同一日數的日子。如由翌日起按整月計算，期間於 {} 屆滿。",
    kind="assumption",
)
OTHER_SIDE = Text(
    "{} is on the other side of the event, {}, from the period.", "{} 與有關期間分處事件（{}）的前後兩方。"
)

RESULT = Text("“{}”: {} ({}).", "「{}」：{}（{}）。")
IN_QUESTION = Text("What may apply: {}", "可能適用的規定：{}")
APPLIES = Text("This applies, under {}: “{}”", "{} 的以下規定適用：「{}」")
VERDICTS = {True: Text("It complies.", "符合規定。"), False: Text("It does not comply.", "不符合規定。")}
DOES_NOT_APPLY = Text(
    "On these facts {} does not apply. Other clauses may.", "按這些事實，{} 不適用。其他條文仍可能適用。"
)
NO_CASE = Text("None of the cases in {} fits these facts.", "{} 所列的各種情況，均與這些事實不符。")
NO_FIGURE = Text(
    "No amount, limit or period that can be worked out was read in this clause.",
    "在這項條文中，未讀到可以計算的款額、限額或期間。",
)
UNCOUNTABLE = Text("The period in {} cannot be turned into a date: “{}”", "{} 的期間無法換算為日期：「{}」")
NOT_A_DATE = Text(
    "{} gives a length of time with no start, so a date cannot be judged.", "{} 只訂明時間長度，無法核對日期。"
)
_NOT_RUN = Text(
    "This in {} is quoted and not worked out, because {}: “{}”",
    "{} 的以下規定只作引述而不計算，因為{}：「{}」",
    kind="unread",
)

UNREAD = Text(
    "This in {} could not be read, and may change the answer: “{}”",
    "未能解讀 {} 的以下字句，答案或會因此不同：「{}」",
    kind="unread",
)
ALSO_SAYS = Text(
    "{} goes on, in words that are not part of the sum: “{}”", "{} 另有以下規定，未計入本答案：「{}」", kind="qualified"
)
BEARS_ON = Text("This may change the answer. {} says: “{}”", "以下規定或會改變答案。{} 訂明：「{}」", kind="qualified")
SUBJECT_TO = Text(
    "{} is qualified by words that are not part of the sum: “{}”",
    "{} 受以下字句規限，未計入本答案：「{}」",
    kind="qualified",
)
ALSO_LIMITS = Text(
    "{} also deals with this, and the text does not say which prevails: “{}”",
    "{} 亦就此作出規定，而文本沒有說明以何者為準：「{}」",
    kind="qualified",
)
ALSO_SETS = Text(
    "{} also has “{}”: “{}”. For that, give limit={}.",
    "{} 另就「{}」訂明「{}」。如需計算，請輸入 limit={}。",
    kind="related",
)
MAY_VARY = Text("{} allows it to be varied: “{}”", "{} 容許更改：「{}」", kind="discretion")
DISCRETION = Text("Under {} it is at the discretion of {}.", "根據 {}，此事由{}酌情決定。", kind="discretion")
ONLY_SHOULD = Text("{} says what is expected, and not what must be done.", "{} 所述屬期望，並非強制規定。")


def not_run(source: Provision, limit: Limit | None) -> Text:
    doubt = "unread" if limit is None else limit.doubt or "direction"
    return _NOT_RUN(source.citation, DOUBTS[doubt], source.words)

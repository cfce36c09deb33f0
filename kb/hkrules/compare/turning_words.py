"""Words that turn a provision one way or the other, in both languages.

A sense has `firm` words, which almost always mean it, and `loose` ones, which are other ways in which a translator may
say it. Firm words in one text are answered by firm or loose words in the other.
"""

import re
from typing import NamedTuple

from hkrules.messages.bilingual import Text
from hkrules.model import Lang, Span


class Sense:
    def __init__(self, en: str, en_loose: str, zh: str, zh_loose: str) -> None:
        self._firm = {"en": _english(en), "zh": re.compile(zh)}
        self._any = {"en": _english(_either(en, en_loose)), "zh": re.compile(_either(zh, zh_loose))}

    def firm(self, text: str, lang: Lang) -> list[Span]:
        return [match.span() for match in self._firm[lang].finditer(text)]

    def any(self, text: str, lang: Lang) -> list[Span]:
        return [match.span() for match in self._any[lang].finditer(text)]


def _english(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b", re.IGNORECASE)


def _either(firm: str, loose: str) -> str:
    return f"{firm}|{loose}" if loose else firm


class Opposition(NamedTuple):
    """Two senses that exclude each other, and why it matters when the texts take one each."""

    kind: str
    senses: tuple[Sense, Sense]
    why: Text
    certain: bool = False
    """The words have no other use, so one of each is an error."""


_NOT = r"(?:no|not|never|nor)(?: \w+ly)?(?: be| have| hold)?"
_BELOW = r"(?:less|fewer|lower|shorter|smaller) than|(?:fall |go )?below"
_ABOVE = r"(?:more|greater|higher|longer|larger) than|exceed(?:s|ing)?|in excess of"
_DENYING = r"(?:not|no|nor|none|neither|unless|without|prohibited)"
_AFTER_A_FIGURE = "(?:" + "|".join(rf"(?<=[0-9%一二兩三四五六七八九十百千萬億半].{{{gap}}})" for gap in range(5)) + ")"

FLOOR = Sense(
    rf"at least|{_NOT} (?:{_BELOW})|(?<!er )(?<!one )or (?:more|above|higher|greater|longer)(?! than)",
    rf"{_DENYING}(?=[^.;]{{0,200}}(?:{_BELOW}))|(?<!not )(?<!no )(?<!not be )(?:{_ABOVE})"
    r"|not limited to|at the least|no less|minimum|or more|over|above|reach\w*"
    r"|full|elapsed|majority|quorum|and up|multiple|several|any|equal\w*|sufficient|before|prior|advance",
    rf"至少|最少(?![之的者])|不得?[少低短小]於|{_AFTER_A_FIGURE}以上",
    r"[不未無](?=[^。；]{0,40}(?:[少低短小]於|不足))|以上|最低|下限|[達滿]|(?<![不未])(?<!不得)(?:逾"
    r"|超[過出]|[高多大]於)"
    r"|過半|[數多][人個家項次種]|起碼|之一|任[一何]|[日月]前",
)
CEILING = Sense(
    rf"at most|{_NOT} (?:{_ABOVE})|(?<!er )(?<!more )(?<!profit )or (?:less|fewer|below|lower|shorter)(?! than)",
    rf"{_DENYING}(?=[^.;]{{0,200}}(?:{_ABOVE}|beyond|over|later than))|(?<!not )(?<!no )(?<!not be )(?:{_BELOW})"
    r"|maximum|up to|within|limit\w*|under(?= \S*[0-9])|cap(?:ped)?|ceiling|only",
    rf"至多|最多(?![之的者])|不得?(?:[多高長大]於|超過|逾(?![期越]))|{_AFTER_A_FIGURE}以下(?![簡同稱]|四捨)",
    r"[不未無](?=[^。；]{0,40}(?:[多高長大遲]於|超[過出]|逾))|以下(?![簡同稱])|最[高長遲]|[為上]限"
    r"|限[於額]|內(?![部容])"
    r"|未[滿達]|(?<!不)(?<!不得)[低少小]於|不足|[僅只]",
)
_UNDER = Sense(
    r"(?<!not )(?<!no )(?<!not be )(?:less|fewer|lower) than|falls? below",
    r"below|under|short|insufficient|not|no|fail\w*",
    r"(?<!不)(?<!不得)(?<!未)[低少]於|未[達滿]",
    "[不未]|以下",
)
_OVER = Sense(
    r"(?<!not )(?<!no )(?<!not be )(?:(?:more|greater|higher) than|exceed(?:s|ing)?)",
    r"above|over|excess|beyond|or more|not|no",
    r"(?<!不)(?<!不得)(?<!未)(?:[高多]於|超過)",
    "[逾不]|以上|超",
)
_LOWER = Sense(
    r"whichever (?:\w+ ){1,3}(?:lower|less|lesser|smaller|shorter|lowest)|(?:lower|lesser|smaller|shorter|lowest) of",
    "lower|lesser|lowest|less|smaller|minimum",
    r"[較孰最][低少小短](?:者|的一|為準)|孰低|[取從][其較]?低",
    "[低少小短]",
)
_HIGHER = Sense(
    r"whichever (?:\w+ ){1,3}(?:higher|more|greater|larger|longer|highest)|(?:higher|greater|larger|longer|highest) of",
    "higher|greater|highest|larger|largest|most|maximum",
    r"[較孰最][高多大長](?:者|的一|為準)|孰高|[取從][其較]?高",
    "[高多大長]",
)
_EARLIER = Sense(
    r"whichever (?:\w+ ){1,3}(?:earlier|earliest|first|sooner)|(?:earlier|earliest) of",
    "earlier|earliest|first",
    r"[較孰最][早先前](?:發生|出現|屆滿)?(?:者|的一|為準)|孰[前先早]",
    "[早先]",
)
_LATER = Sense(
    r"whichever (?:\w+ ){1,3}(?:later|latest|last)|(?:later|latest) of",
    "later|latest|last",
    r"[較孰最][遲晚後](?:發生|出現|屆滿)?(?:者|的一|為準)|孰[後晚]",
    "[遲晚]",
)
BEFORE = Sense(
    r"before(?! tax)|prior to|until|by the (?=end|\d|\w+th\b)|in advance(?: of)?|ahead of"
    r"|(?:(?<=days )|(?<=months )|(?<=years ))preceding",
    "prior|preceding|previous|advance|until|by|past|last|recent|earlier|first|pre|beforehand|pending",
    r"(?<![目提當稅空，。；、(])(?<!^)(?<![依於及或除反合用有為與之受同])前"
    r"(?![項條款述開段揭往來景者二三四五]?[項條款目述開段揭往來景者])(?!一?[年月期次])"
    r"|之前(?![項條款述])",
    "前(?![項條款述開段揭])|[先預]|最近",
)
AFTER = Sense(
    r"after(?![ -]tax)|subsequent to|upon(?= \w+(?:ion|al|ing|pt|ry)\b| the \w+(?:ion|al|pt|ry)\b)"
    r"|(?:(?<=day )|(?<=month )|(?<=year ))(?:from|following)|(?:(?<=days )|(?<=months )|(?<=years )"
    r"|(?<=hours )|(?<=minutes ))(?:from|following|of(?= (?:the|an?|its|such|\w+ing|receipt)\b))"
    r"|following(?= (?:the|an?|its|each|any) )|from(?= the (?:date|day|time)\b)",
    "from|following|upon|next|subsequent\\w*|since|later|thereafter|within|once|then|post",
    r"(?<![最嗣稅背幕落，。；])後(?![段續果者列附])|(?<=[日時月])起",
    "[後起次翌內滿逾屆經自]",
)
_EACH = r"(?:each|every|per|(?:once|twice) an?)(?: (?:business|trading|working|calendar|fiscal|financial))?"
_EACH_ZH = "[每按逐]一?個?(?:營業|交易|工作|會計|財政|曆)?"
FREQUENCIES = tuple(
    Sense(f"{_EACH} {unit}|(?<!semi-)(?<!half-)(?:{adverb})", "", f"{_EACH_ZH}(?:{zh})", "")
    for unit, adverb, zh in (
        ("hour", "hourly", "小時"),
        ("day(?!, )", "daily", "[日天]"),
        ("week", "weekly", "[週周]|星期"),
        ("month", "monthly", "月"),
        ("quarter", "quarterly", "季|[三3]個月"),
        (
            "(?:half(?:[- ](?:fiscal )?year)?|(?:six|6) months)",
            "semi-?annual(?:ly)?|half-yearly",
            "半(?:會計|營業)?年|[六6]個月",
        ),
        ("year", "yearly|annually|annual(?= basis)|per annum", "年(?!度?第)"),
    )
)
ONLY = Sense("only|solely|limited to", "", "[始方才][得可能]|後[始方才]|[僅只]|為限", "")
_AS_TO = "[就對][^，。；]{1,120}而適用"
"""Hong Kong puts the scope between the verb and its negation: 不就拖船而適用."""
_APPLIES = Sense(
    r"(?:shall|will|does|do) apply(?! (?:for|to the \w+ for))|applies(?= in (?:relation to|respect of))",
    r"(?<!not )appl(?:y|ies|icable)|mutatis|govern\w*|subject to|same",
    rf"(?<![不得而])(?<!不予)適用(?!之)|(?<!不){_AS_TO}",
    "(?<![不而])[適準]用|亦同|比照|申請|[報洽]請",
)
_DOES_NOT_APPLY = Sense(
    r"not (?:be )?appl(?:y|icable)",
    r"not|no|unless|except\w*|exempt\w*|exclu\w+|inapplicable|notwithstanding|regardless|waive\w*|without",
    rf"不適用|不{_AS_TO}|不在此限|不受[^，。；]{{0,60}}限制",
    "[不除免非未無]",
)
_INCLUDES = Sense(
    r"(?<!not )(?:includ(?:es?|ing)|inclusive of)",
    r"counted|contain\w*|such as",
    r"(?<!不)包[括含]",
    "(?<!不)[含計]|[如等及]",
)
_EXCLUDES = Sense(
    r"exclud(?:es?|ing)|exclusive of|not includ(?:e|ing)",
    r"not|no|except\w*|exclu\w+|other than|less|net of|deduct\w*|without",
    r"不包[括含]|不含|除外",
    "[不除扣外非未]",
)

_ONE_EACH = Text("One sets a minimum and the other a maximum.", "一個訂明下限，另一個訂明上限。")
_CHOICE = Text(
    "Whenever the two alternatives differ, the texts pick different ones.",
    "只要兩個選項不同，兩種文本便會得出不同結果。",
)
ENDS = {">": (FLOOR, _OVER), "<": (CEILING, _UNDER)}
LIMITS = Opposition("comparator", (FLOOR, CEILING), _ONE_EACH)
OPPOSITIONS = (
    Opposition(
        "comparator",
        (_UNDER, _OVER),
        Text("One is met below the mark and the other above it.", "一個指低於有關水平，另一個指高於該水平。"),
    ),
    Opposition("choice", (_LOWER, _HIGHER), _CHOICE, certain=True),
    Opposition("choice", (_EARLIER, _LATER), _CHOICE, certain=True),
    Opposition(
        "negation",
        (_APPLIES, _DOES_NOT_APPLY),
        Text("One applies the provision and the other sets it aside.", "一個適用有關條文，另一個則排除其適用。"),
    ),
    Opposition(
        "negation",
        (_INCLUDES, _EXCLUDES),
        Text("One takes in what the other leaves out.", "一個包括另一個所排除的事項。"),
    ),
)

_MODAL = "(?:shall|may|must|will|should|need)"
_NO_LIMIT = rf"(?!(?: \w+ly)?(?: be| have| hold)? (?:{_ABOVE}|{_BELOW}|later than))"
DENIAL = Sense(
    rf"{_MODAL}(?:, [^,.;]{{1,80}},)?(?: \w+ly| also)? (?:not|never|neither){_NO_LIMIT}"
    rf"|(?:^|(?<=[,.;] ))(?:no|none of)(?= (?!later|less|more|fewer|matter)[^.;,]*\b(?:shall|may)\b)",
    rf"(?:no|none|neither|nothing)(?= [^.;]*\b(?:{_MODAL}|is|are)\b)(?! (?:later|less|more|fewer) than)|cannot"
    rf"|{_MODAL} (?:\w+ ){{1,2}}no|nor {_MODAL}|in no (?:case|event)|under no"
    r"|(?:is|are|does|do) not(?= (?:be )?(?:appl|requir|oblig|allow|permit|subject|includ|entitl|eligib|need|count))"
    r"|non(?=-?\w+ble)\w*|prohibit\w*|forbid\w*|barred|restrict\w* (?:\w+ ){0,3}from"
    r"|not to(?! exceed)|refrain\w*|ineligible|disqualif\w*|preclude\w*",
    r"(?<!除)不得(?![已]|[少低短小多高長大遲晚]於|超過|逾(?![期越]))|不可(?![抗歸分撤行缺或])"
    r"|不[應准]|[無毋不][須需庸]|不必|不適用(?!者)"
    rf"|不{_AS_TO}|不受[^，。；]{{0,60}}限制",
    r"禁止|嚴禁|不[予會能]|不在此限|並非|不[計列包含併負生受視算及]|無權|免負",
)
"""The negation of a provision's main verb, other than in a limit."""
PARTICULAR_DENIALS = (_DOES_NOT_APPLY, Sense(r"prohibit\w*", "", "禁止", ""))
"""Where both texts have one of these they answer each other, and so cannot answer another denial."""
PROHIBITION = re.compile("不[得可應准]|may", re.IGNORECASE)
"""A denial that forbids. Any other may only excuse, or set a provision aside."""
NEGATIVE = Sense(
    rf"(?:not|no){_NO_LIMIT}|never|neither|none",
    r"nor|non|without|fail\w*|unless|except\w*|other than|lack\w*|exclu\w+|exempt\w*|waive\w*|excuse\w*"
    r"|non\w{4,}|un(?!der|it|til|if|i)\w{3,}|absen\w+|outstanding|regardless|irrespective"
    r"|notwithstanding|in(?:sufficient|complete|ability)"
    r"|im(?:possible|proper\w*|practicable)|mis\w{4,}",
    r"[未非無沒勿]|不(?!得?(?:[少低短小多高長大遲晚]於|超過|逾)|動產|[同時正當])",
    r"除(?=[^。；]*外)|(?<![避任罷])免|以外",
)
"""Any negation, of a condition as much as of a duty."""
DENIAL_IN_EFFECT = Sense(
    r"only|solely|exclusively|unnecessary|limited to|confidential\w*|avoid|withh[eo]ld|disapprov\w+"
    r"|disregard\w*|recuse|reject|unpermitted|refuse|deny|free (?:of|from)|dispense\w*|quorum",
    "",
    r"(?:[始方才][得可能]|後始|為限|[僅只]|限[於定]|避免|保密|秘密|停止辦理)",
    "迴避|規避|拒絕|駁回|退回",
)
"""Words that forbid without a negation: "only after approval" for "not until approved"."""
PERMISSION = Sense(
    r"(?<!nor )may(?! not\b| no\b|[^.;,]{0,60}\bonly)",
    r"may(?! not\b)|can|could|might|permitted|allow\w*|entitled|right to|power|discretion|authori[sz]ed to|eligible"
    r"|able|free to|exempt\w*|need|not (?:be )?(?:required|subject|apply)"
    r"|only|available|possible|capable|\w{3,}ible",
    r"(?<![取所不獲使記心值覓購貸非習求免懂難贏始方未應除])得(?![標知悉到利票免])"
    r"|(?<![許認核不方才尚始將])可(?![能行靠供見轉抗歸否])",
    r"(?<![取不獲所])得|所得(?![稅之額，。、])|(?<![許認核不])可|(?<![功不未])能|准[予其許]"
    r"|(?<![避任罷])免|有權|酌|不在此限|之虞|為限|限[於定]|允許|容許|不適用|不受",
)
DUTY = Sense(
    r"(?:shall|must)(?! not\b| no\b)",
    "",
    r"(?<![因相對回反供適效感響不無毋否])[應須](?![收付募計用變賣知])",
    "由[^，。；]{1,20}[定訂]之",
)
CONDITION = Sense(
    r"if|where|when|in (?:the )?(?:event|case)",
    r"whe\w+|upon|after|once|should|that|which|who|with respect|for",
    "[如若倘凡遇]|[者時後](?=[，。；])",
    "[者時經於]",
)
EXCEPTION = Sense(
    r"unless|except|however|provided(?=,| that)|with the exception",
    r"but|subject to|exclu\w+|notwithstanding|nevertheless|nonetheless|other than|not apply|only|save|without"
    r"|in addition|besides|apart",
    "[但惟]|(?<![解免刪扣排廢消減])除(?![權息列以])",
    "不在此限|不適用|[非未]經|以外|[始僅]",
)
CHOICE = Sense(
    r"(?<!as )(?<!case )may(?! not\b)|can",
    "",
    "(?<![取所不獲使記心值覓購貸非習求免懂難贏始方未應除])得(?![標知悉到利票])"
    "|(?<![許認核不方才尚始將])可(?![能行靠供見轉抗歸否處])",
    "",
)
"""A plain word of permission, whether or not the grammar read it as one."""
PLAIN_NEGATION = Sense(
    rf"not{_NO_LIMIT}(?! (?:only|limited to|to exceed|earlier)\b)(?<!or not)|cannot|never",
    r"exempt\w*|free|false|other(?:wise)?|in(?:accura|consisten|correct|valid|adequa|appropria|eligib"
    r"|capa|activ|direct)\w+"
    r"|il(?:legal|liquid)\w*|ir\w{5,}|dis(?:qualif|approv|agree|honou?r|continu|allow|regard|sent)\w*|cease\w*|stop\w*"
    r"|suspend\w*|violat\w+|breach\w*|contra(?:ry|ven\w+)|default\w*|den\w+|refus\w+|reject\w*"
    r"|omi[st]\w+|less|\w+less|differ\w*|silent|void\w*",
    r"(?<!是否)不(?!得?(?:[少低短小多高長大遲晚早]於|超過|逾)|在此限"
    r"|抵觸)(?=[得是受予就屬能獲會在適包構影阻視作再]|遵|依從|持有)"
    "|沒有|並非",
    "[免除停禁拒否缺違欠失外異]|不",
)
"""A "not" that stands as a word of its own. The loose words are those that may have swallowed one."""

"""The words by which one provision acts on another, in both languages. They are matched in folded text.

In a pattern, § is a citation: see `Passage.masked`.
"""

import re


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_CITED = r"§(?:[ ,、及和至]|and|or|to|§)*"
_IS = r"(?:is|are|(?:shall|will) (?:be|stand)|ha(?:s|ve) been|was|were) (?:hereby |temporarily |now )?"
_ENDED = r"repealed|revoked|deleted|omitted|withdrawn|rescinded|cancelled|abolished|removed|superseded|lapsed|spent"
_CEASES = (
    r"(?:(?:shall|will) )?(?:ceases? to (?:have effect|apply|be in force)|no longer (?:appl(?:y|ies)|ha(?:s|ve) effect)"
    r"|lapses?|expires?)|(?:is|are) no longer in (?:force|effect)"
)
_ENDED_ZH = "廢除|廢止|刪除|撤銷|撤回|取消|不再(?:有效|適用|生效)|失效|停止(?:生效|適用)"
_SUSPENDED_ZH = "暫停(?:實施|執行|適用|生效|施行)?|暫緩(?:實施|執行)?"

REPEALS = _any(
    rf"{_CITED}(?:{_IS}(?:{_ENDED})|{_CEASES})",
    rf"\b(?:delete|repeal|omit|revoke)s? {_CITED}",
    rf"(?<![據依按]){_CITED}[現已即將予以被告]*(?:{_ENDED_ZH})",
    rf"(?:廢除|廢止|刪除){_CITED}",
)
SUSPENDS = _any(
    rf"{_CITED}{_IS}suspended",
    rf"\bsuspend(?:s|ed)? (?:the operation of )?{_CITED}",
    rf"(?<![據依按]){_CITED}[現已即將予以被]*(?:{_SUSPENDED_ZH})",
    rf"(?:{_SUSPENDED_ZH}){_CITED}",
)
BANNER = _any(
    rf"(?:^|[\[(【:—–-] ?)(?:temporarily )?(?:(?P<ended>{_ENDED}|no longer in force|[已現]?(?:{_ENDED_ZH}))"
    rf"|(?P<suspended>suspended|not (?:yet )?in (?:force|operation|effect)"
    rf"|[已現]?(?:{_SUSPENDED_ZH})|尚未(?:生效|實施)))"
    r"(?= *(?:[\])】.。,，:]|$|until|with|from|pending|by))"
)
"""A heading's tag, or a line on its own, that says that what follows is not in force."""

DRAFT = _any(r"\b(?:draft|propos\w+|consultation|superseded|archived)\b", "草[擬稿案]|建議|諮詢")

SETS_ASIDE = _any(
    rf"\b(?:nothing in|in place of|instead of|in lieu of|prevails? over|derogation from|exempt(?:ed)? from) {_CITED}",
    rf"(?:notwithstanding|despite|regardless of) (?:anything |any provision )?(?:\w+ ){{0,5}}{_CITED}",
    rf"\b(?:need not|not (?:be )?(?:required|obliged) to) comply with {_CITED}",
    rf"{_CITED}(?:(?:do|does|shall|will) not (?:apply|extend|require)|(?:is|are) not applicable"
    r"|(?:shall )?(?:only appl(?:y|ies)|appl(?:y|ies) only)|(?:shall )?(?:appl(?:y|ies)|ha(?:s|ve) effect) as if)",
    rf"(?<!referred to in ){_CITED}{_IS}(?:amended|modified|varied|waived|replaced|substituted"
    r"|extended|reduced|increased|shortened|raised|lowered|doubled|halved|read|disapplied|relaxed|revised|changed)",
    rf"^in {_CITED}.*\b(?:substitute|insert|delete|omit|replace)",
    rf"{_CITED}(?:之規定|的規定|規定)?[，,]?(?:並?不適用|[只僅]適用|[現已]?(?:修訂|修改|改為))",
    rf"(?:不適用|不受|豁免遵守|[毋無][須需]遵守){_CITED}",
)
DISAPPLIES = _any(
    rf"(?:provided that )?{_CITED}(?:(?:do|does|shall|will) not (?:apply|extend)|(?:is|are) not applicable)",
    rf"\b(?:is|are|shall be) (?:outside the scope of|exempt(?:ed)? from|excluded from|not subject to) {_CITED}",
    rf"^nothing in {_CITED}(?:applies|requires|obliges)",
    rf"{_CITED}並?不適用|不在{_CITED}的?範圍內|不受{_CITED}[規所]限制?",
)
GUIDES = _any(rf"\bfor the purposes? of {_CITED}", rf"就{_CITED}而言", rf"{_CITED}所稱")

PREVAILS = _any(
    r"\b(?:notwithstanding|despite|instead|in (?:place|lieu) of|in no (?:case|event)"
    r"|prevails?|overrid\w+|supersed\w+)\b",
    r"\b(?:reduced|increased|extended|shortened|raised|lowered|widened|narrowed|changed|revised|amended)"
    r" (?:from|to|by)\b",
    r"\b(?:doubled|halved|substitute[ds]?|replaced|except that|save that)\b",
    r"儘管|縱使|不論.{0,12}規定|(?:[改減增]|提高|降低|調[整高低]|延長|縮短|放寬|收窄|修訂|增加|減少)[至為]|加倍|減半",
)
"""It puts something in the place of what another provision says."""

RELIEVES = _any(
    r"\b(?:exempt\w*|excus\w+|waive[ds]?|relie(?:f|ved)|released|voluntar\w+|optional|discontinu\w+|suspen[ds]\w*"
    r"|ceases?|no longer(?! (?:an?|the|satisf\w+) )|delisted|withdrawn|abolished|terminated"
    r"|disregarded|excluded|outside|need not|needs? only"
    r"|nothing in|not (?:be )?(?:appl\w+|extend|required|obliged|bound|available|subject|count\w*|in force|bind\w*)"
    r"|no (?:\w+ ){0,3}(?:obligation|requirement|dut(?:y|ies))s?|free to|lapse[ds]?|repealed|deleted|lifted)\b",
    rf"豁免|寬免|自願|[毋無][須需]|不[必需適]|終止|停止|不在.{{0,12}}範圍|不包括|{_ENDED_ZH}|{_SUSPENDED_ZH}",
)
SCALES = _any(
    r"\b(?:doubl\w+|halved|twice|half(?![- ]day)|tripled?|trebled|multiplied|one-\w+)\b", "加倍|減半|一半|[兩雙]倍"
)
NARROWS = _any(
    r"\b(?:only|except|other than|exclud\w+|unless|provided that|subject to|but not|(?:does|do|shall) not include"
    r"|deemed|treated|regarded|construed|suffic\w+|also appl\w+|not?|nothing|never)\b",
    "[只僅惟]|除外|除非|以外|不包括|視[為作]|不|即可",
)
_POINTS_BACK = re.compile(
    r"the (?:above|foregoing|preceding (?!par|art|sub|two)|tables?|(?:stated |applicable |usual )?(?:figure|limit)s?\b)"
    r"|th[eo]se (?:figures|limits|requirements|obligations|amounts|periods)|上述|以上(?:之|的|各|所)|前述|上表|表中"
)
ROUTINE = _any(
    r"\b(?:enquir\w+|inquir\w+|hotline|contacts?|e-?mail|website|telephone|address\w*|records?|register\w*|training|staff"
    r"|notify|notified|announce\w*|publish\w*|inform|tell|reports?|inspection|drill|seminar|briefing|applications?"
    r"|yours|dear|signed|remains? unchanged|unaffected)\b",
    "查詢|聯絡|電郵|網站|地址|[紀記]錄|登記|培訓|通知|公[布佈告]|申請|維持不變",
)
"""Housekeeping, which changes no answer unless something else in the sentence shows that it does."""

ANNOUNCES = _any(
    r"\b(?:will|shall) (?:also )?be (?:announced|notified|published)\b",
    r"\b(?:is|are) (?:announced|notified) (?:to|before|by)\b",
    "[將會須].{0,70}(?:公[布佈]|通知)",
)

NOTICE = _any(
    r"\b(?:circular|notice|announcement|bulletin|memorandum|memo|amendments?|addendum|corrigendum|erratum|waiver"
    r"|determination)\b",
    "通告|通函|公告|通知|修訂|修正案|勘誤",
)
TAKES_EFFECT = _any(
    r"^(?:th(?:is|ese|e)(?: above| new| revised)? \w+(?: above)?|it|they) (?:(?:shall|will|is|are) )?"
    r"(?:takes?|comes?|becomes?|be|appl(?:y|ies)|ha(?:s|ve)|remains?|effective|in|expires?|lapses?|ends?|ceases?)\b",
    "^effective",
    "^(?:本|此|上述|有關|是次)[項次等]?(?:修訂|通告|通函|安排|措施|更改|變更)",
    "^生效日期",
)
DATED = _any(
    r"^(?:(?:issue )?date(?: of issue)?|dated|issued|(?:發出)?日期)\b", r"^\d{1,2} \w+ \d{4}$", r"^\d{4}年\S+日$"
)

_ACTING = re.compile(
    r"notwithst|despite|regardless|instead|in place|lieu|in no |prevail|overrid|supersed|derogat|nothing in|not appl"
    r"|not be appl|not extend|not require|not oblig|need not|only appl|ly only|ies only|as if|exempt|purpose|subject to"
    r"|except|save |unless|otherwise|ed (?:from|to|by)\b|doubl|halve|substitut|replac|insert|delet|omit|repeal|revok"
    r"|rescind|cease|lapse|expire|suspend|no longer|above|foregoing|the table|these |figure"
    r"|(?:is|are|be|been) (?:hereby )?(?:amended|modified|varied|waived|read|withdrawn|cancelled|abolished|removed"
    r"|disapplied|relaxed|revised|changed)"
    r"|[儘尽]管|[縱纵]使|不[論论受再]|[適适]用|豁免|遵守|[廢废刪删撤暫暂除]|取消|失效|停止|而言|所[稱称]|抵[觸触]"
    r"|符合|上[述表]|以上|前述|加倍|[減减]半|[改減减增高低整長长短寬宽窄訂订加少][至為为]|修[訂订改]"
)


def points_back(text: str) -> bool:
    return bool(_POINTS_BACK.search(text.lower()))


def may_act(text: str) -> bool:
    """A quick test that spares reading most clauses: false only if none of the cues for acting on another can match."""
    return bool(_ACTING.search(text.lower()))

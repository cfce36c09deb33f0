"""Errors in Chinese. An error is raised in English, for programs and logs, and put into Chinese where it is shown."""

import re
from functools import cache

from hkrules.model import Lang

_CHINESE = re.compile("[\u3400-\u9fff]")
_QUOTED = re.compile("'[^']*'|“[^”]*”|「[^」]*」")
_UNKNOWN = "未能處理。原因（英文）：{}"

SENTENCES = {
    "{} is not a date; write it as YYYY-MM-DD": "{} 並非日期；請以 YYYY-MM-DD 格式填寫",
    "{} is in force on {}; the knowledge base holds: {}": "{1} 當日{0}；知識庫載有的版本：{2}",
    "{} is not in the loaded text; {}": "{} 不在已載入的文本內；{}",
    "{} is not in the loaded text": "{} 不在已載入的文本內",
    "{} could be {}; give the whole citation": "{} 可指 {}；請提供完整引稱",
    "{} is not loaded in {}": "未有載入 {} 的{}文本",
    "no document {} is loaded; {}": "未有載入文件 {}；{}",
    "no duty of {} was read; {}": "沒有讀到 {} 的責任；{}",
    "no duty of {} was read": "沒有讀到 {} 的責任",
    "give a citation, such as {}": "請提供引稱，例如 {}",
    "give a question to ask": "請輸入問題",
    "give a term to define": "請輸入詞語",
    "give old, the date of the earlier edition": "請提供較早版本的日期（old）",
    "a question is at most {} characters, not {}": "問題最多 {} 個字元，現有 {} 個",
    "there is no calculator {}": "沒有名為 {} 的計算工具",
    "there is no export {}; there are {}": "沒有名為 {} 的匯出項目；可選：{}",
    "there is no saved query {}": "沒有名為 {} 的常用查詢",
    "there is no finding {}": "找不到發現 {}",
    "more than one finding begins {}: {}": "以 {} 開首的發現多於一項：{}",
    "the comment is empty": "備註不可留空",
    "a name may have at most {} characters, and a comment {}": "姓名最多 {} 個字元，備註最多 {} 個",
    "a name may have {} characters, and evidence {}": "姓名最多 {} 個字元，證據最多 {} 個",
    "a mark needs the name of who made it": "請填寫標記人的姓名",
    "this duty has been marked or amended since you opened it; look again before you save": (
        "此項責任在你開啟後已被他人標記或已經修訂；請重新查看後再儲存"
    ),
    "{} and {} are in different languages; check them as a translation instead": "{} 與 {} 的語文不同；請改用核對譯本",
    "the upload is not a form with two files": "上載內容須為附有兩個檔案的表格",
    "{} is not allowed here": "此處不接受 {}",
    "the exchange's calendar does not cover {}": "交易所的日曆並不涵蓋 {}",
    "calendar {} does not cover {}": "日曆 {} 並不涵蓋 {}",
    "product {} could be any of: {}": "產品 {} 可指：{}",
    "{} is {}, but the dates are {} Business Days apart": "{}為 {}，但兩個日期相隔 {} 個營業日",
    "{} is {}, but by the dates it is {}": "{}為 {}，但按日期應為 {}",
    "{} is yes, but {} is before {}": "{}為「是」，但 {} 早於 {}",
    "{} is not one fact of this clause; {}": "{} 並非此條文的一項資料；{}",
    "{} is given twice, with different values": "{} 填寫了兩次，而數值不同",
    "{} is given more than once": "{} 重複出現",
    "{} has no input {}; {}": "{} 沒有 {} 這項輸入；{}",
    "{} ({}) is below {} ({})": "{}（{}）低於 {}（{}）",
    "{} ({}) is before {} ({})": "{}（{}）早於 {}（{}）",
    "{} cannot be {}; {}": "{} 不可以是 {}；{}",
    "{} must be a plain number, not a percentage": "{} 須為一般數字，而非百分比",
    "{} must be {}, not {}": "{} 須為{}，而非 {}",
    "{} must be from 1 to {} for {}": "就 {2} 而言，{0} 須介乎 1 至 {1}",
    "{} must be {}": "{} 須為{}",
}
"""Tried in order. Each slot is in its turn looked up in `PHRASES`."""

PHRASES = {
    "did you mean {}?": "你是否指 {}？",
    "valid: {}": "可選：{}",
    "name {}": "請指明 {}",
    "a citation looks like {}": "引稱的格式如 {}",
    "a citation such as {}": "引稱（例如 {}）",
    "no edition of {}": "沒有 {} 的有效版本",
    "no edition": "沒有有效版本",
    "an undated one, built on {}": "於 {} 建立而未註明日期的版本",
    "a whole number from 1 to {}": " 1 至 {} 的整數",
    "a whole number": "整數",
    "a number such as {}": "數字（例如 {}）",
    "a number in {}": "以 {} 計的數字",
    "a number": "數字",
    "a list of numbers": "一組數字",
    "a date and time such as {}": "日期及時間（例如 {}）",
    "a date such as {}": "日期（例如 {}）",
    "a month such as {}": "月份（例如 {}）",
    "a time such as {}": "時間（例如 {}）",
    "one or more numbers from 0 to 100": "一個或多個介乎 0 至 100 的數字",
    "below {}, with at most {} decimal places": "小於 {} 且最多有 {} 個小數位的數字",
    "at most {} characters": "不多於 {} 個字元",
    "more than zero": "大於零的數字",
    "zero or more": "零或以上",
    "yes or no": "「是」或「否」",
    "en or zh": " en 或 zh",
    "English": "英文",
    "Chinese": "中文",
    "{} or {}": "{} 或 {}",
}


def explained(message: str, lang: Lang) -> str:
    """An error's message for a reader. One that is not in the table is said to be in English, and kept whole."""
    if lang == "en" or not message:
        return message
    if found := _translated(message, SENTENCES):
        return found
    return message if _CHINESE.search(_QUOTED.sub("", message)) else _UNKNOWN.format(message)


def _translated(message: str, table: dict[str, str]) -> str:
    for english, chinese in table.items():
        if found := _pattern(english).fullmatch(message):
            return chinese.format(*(_slot(words) for words in found.groups()))
    return ""


def _slot(words: str) -> str:
    """What the user typed stands in quotation marks, and is never translated."""
    return words if _QUOTED.fullmatch(words) else _translated(words, PHRASES) or words


@cache
def _pattern(english: str) -> re.Pattern[str]:
    return re.compile("(.+?)".join(map(re.escape, english.split("{}"))))

"""Why a limit is quoted and not worked out. The keys are the values of `Limit.doubt`."""

from hkrules.messages.bilingual import Text

DOUBTS = {
    "unread": Text("some words of its sentence were not read", "句中有未能解讀的字詞"),
    "bound": Text("not all of its formula was read", "未能完整解讀其計算方式"),
    "alternative": Text("the text allows an alternative to it", "條文另有可供選擇的做法"),
    "several": Text("it is not clear which of several figures applies", "未能確定多個數字之中哪一個適用"),
    "direction": Text("it is not clear which values comply with it", "未能確定哪些數值符合規定"),
    "measure": Text("it is not clear what it measures", "未能確定它所量度的事項"),
    "event": Text("it is not clear when its period starts", "未能確定期間由何時起計"),
    "scope": Text("an earlier condition in its sentence may govern it too", "同句較前的條件或亦適用於此"),
    "digits": Text("its words and digits disagree", "其文字與數字不符"),
}

"""Terms against the bundled glossary, the user's, and the text's own definitions."""

from comparing import brief, compared, rule
from hkrules.link.glossary import Entry, Glossary


def test_a_term_taken_for_its_opposite():
    [found] = rule("A call option is settled in cash.", "認沽期權以現金交收。")
    assert (found.kind, found.severity, found.en, found.zh) == ("term", "warning", "call option", "認沽期權")
    assert "put option" in found.message


def test_a_qualifier_in_one_language():
    [found] = rule("The fee (for a particular account if applicable) is paid to the Office.", "費用須付予港務處。")
    assert (found.kind, found.en) == ("qualifier", "(for a particular account if applicable)")


def test_a_qualifier_without_its_brackets_is_no_finding():
    assert (
        rule("The fee (for a particular account if applicable) is paid to the Office.", "特定戶口的費用付予港務處。")
        == []
    )


def test_two_renderings_are_one_note():
    [found] = rule("The strike price is fixed. The strike price is published.", "行使價固定不變。履約價格予以公布。")
    assert (found.kind, found.severity) == ("rendering", "note")
    assert "行使價 (2), 履約價格 (2)" in found.message


def test_the_users_rendering_is_binding():
    glossary = Glossary([Entry("berth", ("泊位",))])
    assert rule("Berths are allotted by lot.", "泊位以抽籤編配。", glossary) == []
    [found] = rule("Berths are allotted by lot.", "碼頭以抽籤編配。", glossary)
    assert (found.kind, found.severity, found.en) == ("term", "warning", "Berths")


def test_terms_are_learnt_from_definitions():
    en = """Port Rules

1. In these Rules—

harbour pilot (港口領港員) means a guide of ships;

ship owner (船舶擁有人) means the holder of the title.

2. A harbour pilot signs the log.
"""
    zh = """港口規則

1. 在本規則中 ——

港口領港員 (harbour pilot)指引領船舶的人；

船舶擁有人 (ship owner)指持有業權的人。

2. {}簽署日誌。
"""
    assert compared(en, zh.format("港口領港員")) == []
    assert brief(compared(en, zh.format("船舶擁有人"))) == [("term", "warning")]
    assert brief(compared(en, zh.format("引水人"))) == [("rendering", "note")]

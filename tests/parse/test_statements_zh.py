"""Chinese sentences as statements: who, what and when."""

import re
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hkrules.model.condition import All, AnyOf, Not, words_of
from hkrules.model.text import Clause, Document, Source
from hkrules.parse.quantities import read_quantities
from hkrules.parse.references import read_references
from hkrules.parse.statements import read_statements
from hkrules.read.formats import load
from hkrules.structure import documents
from support import OFFICIAL, needs_shared


def annotated(document):
    for read_part in (read_references, read_quantities, read_statements):
        read_part(document)
    return document


def clause_of(text):
    clause = Clause(0, None, "clause", "1", text, "1.")
    return annotated(Document("rules", "zh", "", Source("rules.txt", text), [clause])).clauses[0]


def listed(text):
    """The statements of a provision with its items."""
    (document,) = documents(Source("rules.zh.txt", f"第 1 條\n{text}\n\n第 2 條\n本規則自發布日施行。\n"))
    return [found for clause in annotated(document).clauses if clause.label[:1] == "1" for found in clause.statements]


def shown(condition):
    if isinstance(condition, Not):
        return f"not {shown(condition.part)}"
    if isinstance(condition, All | AnyOf):
        return "[" + (" or " if isinstance(condition, AnyOf) else " and ").join(map(shown, condition.parts)) + "]"
    return condition.text


def brief(statements):
    """actor|modality or kind|action, then "if" and "unless" before each scope."""
    return [
        f"{each.actor.text if each.actor else ''}|{each.modality if each.kind == 'duty' else each.kind}|"
        + "".join(words.text for words in each.action)
        + "".join(f" if {shown(part)}" for part in each.when)
        + "".join(f" unless {shown(part)}" for part in each.unless)
        for each in statements
    ]


def cases(table):
    rows = [line.split(" => ") for line in table.strip().splitlines()]
    return pytest.mark.parametrize(("text", "wanted"), [(text, wanted.split(" + ")) for text, wanted in rows])


@cases("""
結算會員須保存紀錄。 => 結算會員|must|保存紀錄
证券商不得挪用款项。 => 证券商|must-not|挪用款项
会员应当保存记录。 => 会员|must|保存记录
本所可以暂停交易。 => 本所|may|暂停交易
报价方可以撤回报价。 => 报价方|may|撤回报价
主管機關得撤銷其許可。 => 主管機關|may|撤銷其許可
認可機構宜設立熱線。 => 認可機構|should|設立熱線
船長不宜離船。 => 船長|should-not|離船
署長須備存名冊。 => 署長|must|備存名冊
會員無須出席。 => 會員|need-not|出席
會員並非務必出席。 => 會員|need-not|出席
發行人得免申報。 => 發行人|need-not|申報
客戶有權查閱紀錄。 => 客戶|entitled|查閱紀錄
船長不 得離船。 => 船長|must-not|離船
嚴禁乘客吸煙。 => 乘客|must-not|吸煙
乘客無權登岸。 => 乘客|must-not|登岸
任何人不准登岸。 => 任何人|must-not|登岸
船長僅得靠泊二次。 => 船長|may|僅靠泊二次
船長不得續航，並以停泊二日為限。 => 船長|must-not|續航 + |standard|以停泊二日為限
但船長不得續航，且以二次為限。 => 船長|must-not|續航 + |standard|以二次為限
船長應停航並不得卸貨。 => 船長|must|停航 + 船長|must-not|卸貨
""")
def test_the_modality_carries_its_negation(text, wanted):
    assert brief(clause_of(text).statements) == wanted


@cases("""
船公司之監察人不得兼職。 => 監察人|must-not|兼職
港務局指定之船公司應投保。 => 船公司|must|投保 if 港務局指定之船公司
收費可由委員會調整。 => 委員會|may|由委員會調整
如船東提出申請，而法院認為合理，則法院可扣船。 => 法院|may|扣船 if 如船東提出申請 if 法院認為合理
乘客須知應每年更新。 => |must|每年更新
股東會議事錄應永久保存。 => |must|永久保存
船公司應投保。每年並應申報保額。 => 船公司|must|投保 + 船公司|must|每年申報保額
船公司應設櫃檯。乘客退票時，應即退款。 => 船公司|must|設櫃檯 + 船公司|must|即退款 if 乘客退票時
船公司違反本規則者，得命其停航。 => |may|命其停航 if 船公司違反本規則者
如船長發現火警，他須通報。 => 船長|must|通報 if 如船長發現火警
船長的執照將被撤銷。 => |must|被撤銷
""")
def test_who_acts(text, wanted):
    assert brief(clause_of(text).statements) == wanted


@cases("""
倘價格有變，會員須重新報價，除非市場停市。 => 會員|must|重新報價 if 倘價格有變 unless 除非市場停市
證券商逾期未繳者，應停業。 => 證券商|must|停業 if 證券商逾期未繳者
会员逾期未缴的，应当停业。 => 会员|must|停业 if 会员逾期未缴的
就渡輪而言，船長須點算乘客。 => 船長|must|點算乘客 if 就渡輪而言
提供報價的會員將不會有責任買入。 => 會員|need-not|買入 if 提供報價的會員
證券商辦理承銷，應先申報，並不得收費。 => 證券商|must|先申報 if 證券商辦理承銷 + 證券商|must-not|收費 if 證券商辦理承銷
遇有大霧，或風力過強者，船長應停航。 => 船長|must|停航 if [遇有大霧 or 風力過強者]
服務滿二年，船員始得請假。 => 船員|may|請假 if 服務滿二年
船長應申報，經核准後，始得卸貨。 => 船長|must|申報，經核准後 + 船長|may|卸貨 if 申報，經核准後
船長不得在未獲准的情況下卸貨。 => 船長|must-not|卸貨 if 在未獲准的情況下
船長非經核准不得卸貨。 => 船長|must-not|卸貨 unless 非經核准
除非風勢減弱，能見度良好，否則船長不得啟航。 => 船長|must-not|啟航 unless 除非風勢減弱，能見度良好
如有大霧，則除非已獲准，否則船長不得啟航。 => 船長|must-not|啟航 if 如有大霧 unless 除非已獲准
除另有規定外，會員應繳費。 => 會員|must|繳費 unless 除另有規定外
除遇有海難，或經同意者外，船長不得棄船。 => 船長|must-not|棄船 unless 除遇有海難，或經同意者外
船長除通報外，並應停航。 => 船長|must|除通報外停航
船長除應停航外，並應通報。 => 船長|must|停航 + 船長|must|通報
會員不得兼職。但經核准者，不在此限。 => 會員|must-not|兼職 unless 但經核准者，不在此限
會員不得兼職但經核准者除外。 => 會員|must-not|兼職 unless 但經核准者除外
船長如須卸貨，應先申報。 => 船長|must|先申報 if 如須卸貨
會員不得兼職，但依法應兼任者除外。 => 會員|must-not|兼職 unless 但依法應兼任者除外
船長應停航。但載有傷患者，得續航。 => 船長|must|停航 unless 但載有傷患者 + 船長|may|續航 if 載有傷患者
船長得夜航。但以渡輪為限。 => 船長|may|夜航 if 但以渡輪為限
載客者，應設救生衣；載貨者，應設吊桿。 => |must|設救生衣 if 載客者 + |must|設吊桿 if 載貨者
依法應申報而未申報者，不得卸貨。 => |must-not|卸貨 if 依法應申報而未申報者
(如屬渡輪)船長須點算乘客。 => 船長|must|點算乘客 if (如屬渡輪)
船東不得轉讓，已登記者，應予塗銷。 => 船東|must-not|轉讓 + 船東|must|予塗銷 if 已登記者
船長應於進港時，通報港務局。 => 船長|must|於進港時，通報港務局
船長應載明船名；噸位；船籍。 => 船長|must|載明船名；噸位；船籍
""")
def test_every_scope_is_a_condition_or_an_exception(text, wanted):
    assert brief(clause_of(text).statements) == wanted


@pytest.mark.parametrize(
    "text",
    [
        "公司取得許可後，其所得可能增加。",
        "因應市況，供應商回應認可機構。",
        "其他應注意之事項。",
        "該通知應視為已送達。",
        "應收關係人款項。",
        "所稱船舶，係指依法應登記之船艇。",
        "可停航的情況包括大霧。",
    ],
)
def test_no_duty(text):
    clause = clause_of(text)
    assert {each.kind for each in clause.statements} == {"declaration"}
    assert clause.obligations == []


@pytest.mark.parametrize(
    ("text", "kind", "modality", "subject", "scopes"),
    [
        ("泊位費為每日三百元。", "standard", None, "泊位費", []),
        ("渡輪最高載重為20公噸。", "standard", "must", "渡輪最高載重", []),
        ("違反本規則者，處三萬元以下罰鍰。", "offence", None, None, ["違反本規則者"]),
        ("任何人擅自登船，即屬犯罪，一經定罪，可處第2級罰款。", "offence", None, None, ["任何人擅自登船"]),
        ("泊位費並不就拖船而適用。", "application", "need-not", "泊位費", ["就拖船"]),
        ("泊位費須就拖船而適用。", "application", None, "泊位費", ["就拖船"]),
        ("泊位費不適用於拖船。", "application", "need-not", "泊位費", []),
        ("船舶所載之貨物不得超過300公噸。", "duty", "must-not", "船舶所載之貨物", []),
    ],
)
def test_kinds(text, kind, modality, subject, scopes):
    found = clause_of(text).statements[0]
    assert (found.kind, found.modality, found.subject and found.subject.text) == (kind, modality, subject)
    assert list(map(shown, found.when)) == scopes


def test_overriding_words_are_no_conditions():
    (found,) = clause_of("儘管另有約定，在符合港規的規定下，船長可停航。").statements
    assert (found.when, found.overrides[0].text, found.subject_to[0].text) == ([], "儘管另有約定", "在符合港規的規定下")


def test_the_register_shows_a_thing_with_its_modal():
    (row,) = clause_of("保存期限不得少於五年。").obligations
    assert (row.actor, row.modality, row.action) == ("", "must-not", "保存期限不得少於五年")


@pytest.mark.parametrize(
    ("text", "holder"),
    [("交易所可全權豁免費用。", "交易所"), ("會員須以交易所認為適當的方式申報。", "交易所"), ("會員須申報。", "")],
)
def test_discretion(text, holder):
    assert clause_of(text).statements[0].discretion == holder


def test_a_sentence_that_does_not_parse_is_listed_whole():
    text = "除遇有海難，船長不得棄船。"
    clause = clause_of(text)
    (found,) = clause.statements
    assert (found.kind, [words.text for words in found.unread], clause.obligations) == ("unread", [text], [])


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("證券商不得：\n一、挪用款項。\n二、洩漏秘密。", ["證券商|must-not|挪用款項", "證券商|must-not|洩漏秘密"]),
        (
            "船長有下列情事之一者，不得執業：\n一、酗酒。\n二、依法應受訓而未受訓。",
            ["船長|must-not|執業 if 船長有下列情事之一者 if [酗酒 or 依法應受訓而未受訓]"],
        ),
        (
            "符合下列各款條件者，得免繳費：\n一、船齡未滿五年。\n二、無違規紀錄。",
            ["|need-not|繳費 if 符合下列各款條件者 if [船齡未滿五年 and 無違規紀錄]"],
        ),
        (
            "船長不得卸貨。但有下列情形之一者，不在此限：\n一、遇險。\n二、經核准。",
            ["船長|must-not|卸貨 unless 但有下列情形之一者，不在此限 unless [遇險 or 經核准]"],
        ),
        (
            "船東應檢具下列文件：\n一、船籍證書。\n二、其他經本會規定應提出之文件。",
            ["船東|must|檢具下列文件船籍證書", "船東|must|檢具下列文件其他經本會規定應提出之文件"],
        ),
        (
            "船東不得投資下列標的：\n一、股票。\n二、期貨。",
            ["船東|must-not|投資下列標的股票", "船東|must-not|投資下列標的期貨"],
        ),
        ("船舶不得載貨，其用途，以下列為限：\n一、載客。\n二、救難。", ["|must-not|載貨"]),
        (
            "船東有下列情形，應公告：\n一、船名變更者，應刊登舊名。",
            ["船東|must|公告 if 船東有下列情形", "船東|must|刊登舊名 if 船東有下列情形 if 船名變更者"],
        ),
        (
            "獲發執照的人 ——\n(a) 須隨身攜帶執照；及\n(b) 可申請續期。",
            ["人|must|隨身攜帶執照 if 獲發執照的人", "人|may|申請續期 if 獲發執照的人"],
        ),
        (
            "如 ——\n(a) 海面有霧；或\n(b) 領港員須離船，\n則船長須停航。",
            ["船長|must|停航 if [海面有霧 or 領港員須離船]"],
        ),
    ],
)
def test_lists(text, wanted):
    assert brief(each for each in listed(text) if each.kind == "duty") == wanted


CONTENT = ["鯨", "豚", "鷗", "鷺", "蟹", "蚌", "藻", "礁", "三日", "船長", "公司", "辦理"]
GRAMMAR = [*"應得可須由之的者時後，，，；：。除外但並或則如始為就在被() ", "不得", "無須", "嚴禁", "除非", "否則"]
GRAMMAR += ["不在此限", "不就", "而適用", "不適用", "而言", "情況下", "即屬犯罪", "下列"]


@settings(derandomize=True, max_examples=1500, deadline=None)
@given(st.lists(st.sampled_from(CONTENT + GRAMMAR), min_size=1, max_size=14).map("".join))
def test_every_content_word_has_a_part(text):
    covered = defaultdict(bool)
    for each in clause_of(text).statements:
        scopes = (words for part in (*each.when, *each.unless) for words in words_of(part))
        parts = each.marker, each.actor, each.subject, *each.action, *each.overrides, *each.subject_to, *each.unread
        assert 0 <= each.span[0] < each.span[1] <= len(text)
        for words in filter(None, (*parts, *scopes)):
            assert words.text == text[slice(*words.span)] != ""
            covered.update(dict.fromkeys(range(*words.span), True))
    assert [found[0] for found in re.finditer("|".join(CONTENT), text) if not covered[found.start()]] == []


@needs_shared
def test_the_official_schedule():
    rows = defaultdict(list)
    for clause in annotated(*documents(load(OFFICIAL / "otr-sch2.zh.txt"))).clauses:
        rows[clause.label] += clause.obligations
    modalities = {label: [row.modality for row in rows[label]] for label in ("3(b)", "5", "7", "10", "11")}
    assert modalities == {
        "3(b)": ["need-not", "may"],
        "5": ["must", "must"],
        "7": ["entitled"],
        "10": ["need-not"],
        "11": ["may", "may"],
    }
    assert "0.001" in rows["3(c)"][0].conditions[0]
    (revoked,) = rows["8"]
    assert (revoked.actor, len(revoked.conditions), len(revoked.exceptions)) == ("", 1, 1)

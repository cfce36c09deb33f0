"""Short texts in the styles of several publishers, each with the title and the labels that it should read as."""

from typing import NamedTuple


class Style(NamedTuple):
    text: str
    title: str
    labels: str
    notes: str = ""
    """The label of each note, in order."""


STYLES = {
    "listing rules with notes": Style(
        "Chapter 8\n\nPONTOON BERTHS\n\n8.01 An operator must:\n\n(1) light each pontoon; and\n\n"
        "Note: Solar lamps will do.\n\n(2) fence each gangway.\n\nNotes: (1) A rope is no fence.\n\n"
        "(2) A gate counts as part of the fence.\n\n8.02 An operator must insure the pontoons.\n\n"
        "Note 1: See rule 8.01.\n\nNote 2: The policy may be a group policy.\n\n8.03 Fees are due yearly.",
        "Chapter 8: PONTOON BERTHS",
        "8.01 8.01(1) 8.01(2) 8.02 8.03",
        "8.01(1) 8.01.Note 8.01.Note.1 8.01.Note.2 8.02 8.02",
    ),
    "guidance that counts past the rules": Style(
        "Ferry Conduct Rules\n\n1. A master must count the passengers.\n\nGuidance\n\n1. Infants count.\n\n"
        "2. Crew do not count.\n\n3. A clicker may be used.\n\n2. A master must keep the count for a year.\n\n"
        "Guidance\n\n1. A photograph will do.\n\n2. So will a scan.\n\n3. A master must show it on request.\n\n"
        "4. These Rules bind charterers too.",
        "Ferry Conduct Rules",
        "1 2 3 4",
        "1.Guidance 1.Guidance.1 1.Guidance.2 1.Guidance.3 2.Guidance 2.Guidance.1 2.Guidance.2",
    ),
    "guidance under dotted rules": Style(
        "Depot Module\n\n1 STORAGE\n\n1.1 Drums\n\n1.1.1 A depot must label each drum.\n\nGuidance\n\n"
        "1. A label may be painted.\n\n2. It should face the aisle.\n\n2 TRANSPORT\n\n2.1 Lorries\n\n"
        "2.1.1 A lorry must carry sand.",
        "Depot Module",
        "1 1.1 1.1.1 2 2.1 2.1.1",
        "1.1.1.Guidance 1.1.1.Guidance.1 1.1.1.Guidance.2",
    ),
    "rule and guidance letters": Style(
        "Moorings Sourcebook\n\n2.1 Lines\n\n2.1.1 R A firm must double its lines in a gale.\n\n"
        "2.1.2 G Chain is usually better than rope.\n\n2.1.3 R A firm must inspect them daily.\n\n"
        "2.1.4 G A look from the quay is enough.",
        "Moorings Sourcebook",
        "2.1 2.1.1 2.1.3",
        "2.1.2 2.1.4",
    ),
    "version history on the cover": Style(
        "3 March 2031\n\nPort Clearing Company Limited\n\nOperating Procedures for\nBunker Barges\n\n"
        "Version History\n\n"
        "1.0 First issue, January 2029\n\n1.1 Fee table revised, May 2030\n\n2.0 New chapter on spills, March 2031\n\n"
        "1. Scope\n\n1.1 These Procedures bind every barge.\n\n2. Spills\n\n2.1 A barge must carry a boom.",
        "Operating Procedures for Bunker Barges",
        "1 1.1 2 2.1",
    ),
    "history at the end": Style(
        "Tug Rules\n\n1. A tug must have two winches.\n\n2. A tug must be surveyed yearly.\n\nAmendment History\n\n"
        "1. Rule 1 amended on 4 June 2030.\n\n2. Rule 2 added on 9 May 2031.",
        "Tug Rules",
        "1 2",
    ),
    "chinese history": Style(
        "引水人管理規則\n1.中華民國一百十年三月五日訂定發布全文三條\n2.中華民國一百十二年七月一日修正發布第二條條文\n"
        "第一條 本規則依引水法訂定之。\n第二條 引水人應持有執照。\n第三條 本規則自發布日施行。",
        "引水人管理規則",
        "1 2 3",
    ),
    "contents under any heading": Style(
        "Code of Practice on\nCrane Safety\n\nIn this Code\n\nPart A General\n1 Purpose\n2 Who is bound\n"
        "Part B Lifting\n"
        "3 Loads\n4 Wind\n\nPart A General\n\n1 Purpose\n\n1.1 This Code explains the law.\n\n2 Who is bound\n\n"
        "2.1 Every owner is bound.\n\nPart B Lifting\n\n3 Loads\n\n3.1 A load must be weighed.\n\n4 Wind\n\n"
        "4.1 Lifting must stop in a gale.",
        "Code of Practice on Crane Safety",
        "1 1.1 2 2.1 3 3.1 4 4.1",
    ),
    "contents with questions": Style(
        "Guide to Berth Fees\n\nWhat is inside\n\n1. Who pays?\n2. How much is due?\n3. When is it due?\n\n"
        "1. Who pays?\n\nThe owner pays.\n\n2. How much is due?\n\nIt depends on length.\n\n"
        "3. When is it due?\n\nOn arrival.",
        "Guide to Berth Fees",
        "1 2 3",
    ),
    "chinese contents of articles": Style(
        "碼頭使用守則\n本守則包括\n第一條 目的\n第二條 泊位\n第三條 收費\n第一條 目的\n本守則規管碼頭的使用。\n"
        "第二條 泊位\n船隻須停泊於指定泊位。\n第三條 收費\n船東須按月繳費。",
        "碼頭使用守則",
        "1 2 3",
    ),
    "articles with no space": Style(
        "某某港务局\n危险货物申报\n管理办法\n\u3000\u3000第一条为规范申报，制定本办法。\n"
        "\u3000\u3000第二条货主应当提前申报。第一条所称申报包括补报。\u3000\u3000第三条 本办法自公布之日起施行。",
        "某某港务局危险货物申报管理办法",
        "1 2 3",
    ),
    "chinese amending decision": Style(
        "关于修改《码头规则》的决定\n1. 将第五条修改为：“船舶应当具备下列条件：\n"
        "“（一）持有证书；\n“（二）配备船员。”\n"
        "2. 增加两条：\n“第六条 船舶应当投保。\n第七条 船舶应当年检。”\n3. 本决定自公布之日起施行。",
        "关于修改《码头规则》的决定",
        "1 2 3",
    ),
    "amendment in straight quotes under an item": Style(
        "Wharf (Amendment) Order\n\n1. The Wharf Order is amended as follows.\n\n2. In article 4—\n\n"
        '(a) for paragraph (2) substitute—\n\n"(2) A "wharf" includes—\n\n(a) a jetty; and\n\n(b) a slip."; and\n\n'
        "(b) omit paragraph (3).\n\n3. Article 9 is revoked.",
        "Wharf (Amendment) Order",
        "1 2 2(a) 2(b) 3",
    ),
    "converted markdown with page comments": Style(
        "---\ntitle: Lighterage Conditions\nsource: scan.pdf\n---\n<!-- Page 1 -->\nHarbour Board | Lighterage\n\n"
        "1. A lighter must be registered with the Board before it\ncarries any cargo within the limits of the port.\n\n"
        "2. The owner of a lighter must keep a record of every\n\n<!-- Page 2 -->\nHarbour Board | Lighterage\n\n"
        "voyage for two years after the voyage has come to an end.\n\n3. The Board may inspect the record.\n\n"
        "<!-- Page 3 -->\nHarbour Board | Lighterage\n\n4. These Conditions start at once.",
        "Lighterage Conditions",
        "1 2 3 4",
    ),
    "pages with footnotes and a margin": Style(
        "Guideline on Fuel Sampling\n\n"
        "               1.1   A supplier should draw a sample from each\n"
        "                     delivery1 and seal it before the hose is taken\n"
        "                     off the manifold of the receiving vessel.\n\n"
        "s.12(2),       1.2   A supplier should keep each sample for at\n"
        "Fuel Act             least 12 months after the day on which the\n\n"
        "1\n    A part delivery is a delivery.\n\n                     Page 1 of 2\n\f"
        "                     fuel was delivered to the vessel.\n\n"
        "               1.3   A supplier should give up a sample2 whenever\n"
        "                     an inspector asks for it in writing.\n\n"
        "2\n    Or a part of it.\n\n                     Page 2 of 2\n\f",
        "Guideline on Fuel Sampling",
        "1.1 1.2 1.3",
        "1.1 1.2 1.3",
    ),
    "chinese notes": Style(
        "渡輪服務指引\n1.1 營辦商應備存航行紀錄。\n註：\n1. 紀錄可以電子形式備存。\n2. 紀錄須保存兩年。\n"
        "1.2 營辦商應每年呈交報告。\n附註：報告須經審計。\n2.1 本指引即時生效。",
        "渡輪服務指引",
        "1.1 1.2 2.1",
        "1.1.Note 1.1.Note.1 1.1.Note.2 1.2",
    ),
    "circular with a letterhead": Style(
        "Our Ref: B1/15C\n\n12 June 2031\n\nThe Chief Executive\nAll Licensed Operators\n\nDear Sir or Madam,\n\n"
        "Shore Power for Berthed Vessels\n\nI am writing about the new supply.\n\n"
        "1. An operator should connect within an hour.\n\n2. An operator should report each failure.",
        "Shore Power for Berthed Vessels",
        "1 2",
    ),
    "form inside an english article": Style(
        "Cargo Regulations\nArticle 1\nAn owner shall declare cargo.\nAppendix 1\nCargo Form\n1. Name\n2. Weight\n"
        "Article 2\nAn owner shall declare crew.\nAppendix 2\nCrew Form\nArticle 2-1\nForms shall be kept.",
        "Cargo Regulations",
        "1 2 2-1",
    ),
    "notes with titles": Style(
        "Barge Code\n\n4.1 An owner should insure.\n\nNotes to Rule 4.1:\n\n1. Cover\n\nIt should be full.\n\n"
        "2. Excess\n\nIt should be small.\n\n4.2 An owner should report.",
        "Barge Code",
        "4.1 4.2",
        "4.1.Note 4.1.Note.1 4.1.Note.1 4.1.Note.2 4.1.Note.2",
    ),
    "contents of two entries": Style(
        "Pilot Rules\n\nPreface\n\nRead with care.\n\nStatus\n\nBinding.\n\nLayout\n\n1. Scope\n2. Duties\n\n"
        "1. Scope\n\n1.1 All pilots are bound.\n\n2. Duties\n\n2.1 A pilot must be sober.",
        "Pilot Rules",
        "1 1.1 2 2.1",
    ),
    "amendment led in by one word": Style(
        "停泊(修訂)規例\n1. 修訂第5條\n第5條之後——\n加入\n“5A. 夜間停泊\n(1) 船隻須亮燈。\n"
        "(2) 船長須當值。”。\n2. 第9條現予廢除。",
        "停泊(修訂)規例",
        "1 2",
    ),
    "dated amendments that are provisions": Style(
        "Dues (Amendment) Rules\n\n1. The Dues Rules 2020 are amended.\n\n2. Rule 4 of the 2020 Rules is repealed.\n\n"
        "Schedule\n\n1. Tugs pay more.\n\n2. Barges pay less.",
        "Dues (Amendment) Rules",
        "1 2 Sch.1 Sch.2",
    ),
}

"""What a give-up does to the contracts."""

from typing import Any

from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Result, Silent, Working
from hkrules.messages.bilingual import Text, sentences

_ROLES = {
    "participant": Text("a SEOCH Participant", "結算所參與者"),
    "ncp": Text("an NCP, through its GCP", "非結算參與者"),
}
_PARTIES = {
    "requesting-ncp": Text("requesting NCP", "提出要求的非結算參與者"),
    "accepting-ncp": Text("accepting NCP", "接納的非結算參與者"),
    "requesting-gcp": Text("requesting GCP", "提出要求的全面結算參與者"),
    "accepting-gcp": Text("accepting GCP", "接納的全面結算參與者"),
    "requester": Text("requesting participant", "提出要求的參與者"),
    "acceptor": Text("accepting participant", "接納的參與者"),
    "clearing-house": Text("SEOCH", "期權結算所"),
}
"""From the client's end of the chain to the clearing house's."""

_EFFECT = Text("effect of the give-up", "過戶的效力")
_ACTIONS = {
    "novate": Text("The {} Contract is novated to one between: {}.", "{} 合約以約務更替方式改由以下各方訂立：{}。"),
    "discharge": Text("The {} Contract is discharged, between: {}.", "以下各方之間的 {0} 合約獲解除：{1}。"),
    "create": Text("A new {} Contract arises between: {}.", "以下各方之間產生新的 {0} 合約：{1}。"),
}
_SIDES = Text("{} Buyer: {}. Seller: {}.", "{}買方是{}，賣方是{}。")
_UNCHANGED = Text(
    "Nothing changes: the original contracts stay in force ({}).", "原有合約繼續有效，沒有任何改變（{}）。"
)
_SAME_GCP = Text(
    "{} covers acceptance by another GCP. The text does not say what happens when one GCP clears for both.",
    "{} 只涵蓋由另一名全面結算參與者接納的情況；文本沒有訂明雙方由同一名全面結算參與者結算時的效力。",
)
_ONLY_OCH = Text(
    "{} speaks only of the OCH Contract, and not of any NCP Contract behind it.",
    "{} 只訂明 OCH 合約的處理方法，沒有提及相關的 NCP 合約。",
)
_UNCLAIMED = Text(
    "This takes it that the two GCPs differ; if not, give same_gcp.",
    "本答案假設兩名全面結算參與者不同；如屬同一名，請提供 same_gcp。",
    kind="exception",
)


def _give_up(working: Working) -> Result:
    facts = working.facts
    rules = _rules(working)
    if rules[0].detail["action"] == "none":
        working.step(_UNCHANGED(rules[0].citation), rules[0])
        return Result([], _UNCHANGED(rules[0].citation))
    if any(rule.test_of("same_gcp") for rule in rules):
        working.warnings.append(_UNCLAIMED)
    effects, texts = [], []
    for rule in rules:
        effect, text = _effect(rule, facts)
        working.step(text, rule)
        effects.append(effect)
        texts.append(text)
    return Result(effects, sentences(texts))


def _rules(working: Working) -> list[Provision]:
    """The effects that apply. A defaulter's give-up has a rule of its own, which displaces the general one."""
    facts, every = working.facts, working.book.rules.get("effect", [])
    accepted = working.need("accepted")
    if accepted and facts["defaulting"]:
        rules = [
            rule for rule in working.in_force("effect") if rule.test_of("defaulting") and not rule.ruled_out(facts)
        ]
        if rules and (facts.get("requester"), facts.get("acceptor")) != ("participant", "participant"):
            working.warnings.append(_ONLY_OCH(rules[0].citation))
    else:
        facts["defaulting"] = False
        rules = working.matching("effect", _EFFECT)
    working.suspect(_EFFECT, "give-up")  # the list would be short of an effect that was not read
    if not rules and facts["same_gcp"]:
        for rule in (rule for rule in every if not rule.ruled_out(facts | {"same_gcp": False})):
            raise Silent(_SAME_GCP(working.book.document.cite(working.book.document.lineage(rule.clause)[1])), rule)
    return rules or [working.one("effect", _EFFECT, "give-up", [])]


def _effect(rule: Provision, facts: dict[str, Any]) -> tuple[dict[str, Any], Text]:
    detail = rule.detail
    named = detail["parties"].split()
    end = next((party.split("-")[0] for party in named if party.endswith("-gcp")), None)
    end = end or ("requesting" if facts.get("requester") == "ncp" and detail["action"] == "discharge" else "accepting")
    parties = {party: f"{end}-{party}" if party in ("gcp", "ncp") else party for party in named}
    chain = sorted(parties.values(), key=list(_PARTIES).index)
    effect = {
        "action": detail["action"],
        "contract": detail["contract"],
        "parties": [_PARTIES[party].en for party in chain],
        "citation": rule.citation,
    }
    text = _ACTIONS[detail["action"]](detail["contract"], [_PARTIES[party] for party in chain])
    if (side := facts.get("side")) and len(set(chain)) == 2:
        # On identical terms, whoever is nearer the client's end of the chain takes the requester's side.
        buyer = parties.get(detail.get(f"buyer-if-{side}", ""), chain[side == "sell"])
        seller = next(party for party in chain if party != buyer)
        effect |= {"buyer": _PARTIES[buyer].en, "seller": _PARTIES[seller].en}
        text = _SIDES(text, _PARTIES[buyer], _PARTIES[seller])
    return effect, text


TOPICS = [
    Topic(
        "give-up",
        Text("Effect of a give-up on the contracts", "過戶對合約的效力"),
        _give_up,
        documents="seoch-sch2",
        inputs=(
            Input("accepted", "boolean", Text("whether the give-up was accepted", "過戶是否獲接納")),
            Input("requester", "choice", Text("who gives up", "提出過戶的一方"), _ROLES),
            Input("acceptor", "choice", Text("who takes up", "接納過戶的一方"), _ROLES),
            Input(
                "side",
                "choice",
                Text("the requester's side of the original contract", "提出一方在原有合約的買賣方向"),
                {"buy": Text("it bought", "買入"), "sell": Text("it sold", "賣出")},
                optional=True,
            ),
            Input(
                "same_gcp",
                "boolean",
                Text("whether one GCP clears for both", "雙方是否由同一全面結算參與者結算"),
                default=False,
            ),
            Input(
                "defaulting",
                "boolean",
                Text(
                    "whether the requester is in default, suspended or resigning", "提出一方是否失責、被停牌或正在退任"
                ),
                default=False,
            ),
        ),
        example={"accepted": "yes", "requester": "participant", "acceptor": "ncp", "side": "buy"},
        reads="effect manner",
        about="give-up",
        uses="side",
    )
]

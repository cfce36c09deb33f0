"""Who and when, in English sentences and lists."""

import pytest

from hkrules.model.condition import AnyOf
from hkrules.model.text import Source
from hkrules.parse import annotate
from hkrules.read.formats import load
from hkrules.structure import documents
from support import OFFICIAL, needs_shared


def clauses(source):
    found = list(documents(source if isinstance(source, Source) else Source("rules.txt", source)))
    for document in found:
        annotate(document)
    return [clause for document in found for clause in document.clauses]


def rows(text):
    return [
        " | ".join(
            [o.actor, o.modality, o.action, *(f"if {c}" for c in o.conditions), *(f"but {e}" for e in o.exceptions)]
        )
        for clause in clauses(f"1. {text}\n\n2. The end.\n")
        for o in clause.obligations
    ]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("During a storm, a dealer need not quote.", ["dealer | need-not | quote | if During a storm"]),
        ("A director of a bank shall resign.", ["director | must | resign | if of a bank"]),
        ("A dealer (other than a bank) shall pay.", ["dealer | must | pay | but (other than a bank)"]),
        ("Should a dealer fail, it must say so.", ["dealer | must | say so | if Should a dealer fail"]),
        ("Neither the buyer nor the seller may leave.", ["buyer nor the seller | must-not | leave"]),
        ("A dealer shall not be liable for delay.", ["dealer | need-not | be liable for delay"]),
        ("A bank is entitled to not accept it.", ["bank | need-not | accept it"]),
        ("A bank is required to not lend.", ["bank | must-not | lend"]),
        ("A dealer shall send, if asked, a copy.", ["dealer | must | send, a copy | if if asked"]),
        ("A dealer should not lend.", ["dealer | should-not | lend"]),
        ("A dealer is expected to reply.", ["dealer | should | reply"]),
        ("A dealer may not be a director.", ["dealer | must-not | be a director"]),
        ("Clients shall be notified.", [" | must | Clients shall be notified"]),
        ("The Supplier shall be registered.", ["Supplier | must | be registered"]),
        ("In no case shall the fee be waived.", [" | must-not | In no case shall the fee be waived"]),
        ("The fee is $500.", [" | must | The fee is $500"]),
        ("A dealer may only trade if it has paid.", ["dealer | may | only trade | if if it has paid"]),
        ("A dealer shall, within a day, reply.", ["dealer | must | reply, within a day"]),
        (
            "A person who lies commits an offence.",
            ["person | must-not | A person who lies commits an offence | if who lies"],
        ),
        (
            "A dealer that errs shall stop and the dealer shall pay.",
            ["dealer | must | stop | if that errs", "dealer | must | pay | if that errs"],
        ),
        (
            "If gold falls, a dealer shall stop and the Board may act.",
            ["dealer | must | stop | if If gold falls", "Board | may | act | if If gold falls"],
        ),
        (
            "For gold, a dealer shall bid; for tin, it may wait.",
            ["dealer | must | bid | if For gold", "dealer | may | wait | if for tin"],
        ),
        (
            "The Board may, and if asked shall, reply.",
            ["Board | may | reply", "Board | must | reply | if if asked"],
        ),
        (
            "The Board may set terms which must be met by a dealer.",
            ["Board | may | set terms", "dealer | must | terms which must be met by a dealer"],
        ),
        (
            "A dealer shall wait unless prices move, in which case it may bid.",
            ["dealer | must | wait | but unless prices move", "dealer | may | bid | if prices move, in which case"],
        ),
        (
            "Slips shall be kept. If a client sues, they shall be sealed.",
            [" | must | Slips shall be kept", " | must | Slips shall be sealed | if If a client sues"],
        ),
        (
            "A dealer shall hold gold if it is a bank and tin if it is a fund.",
            ["dealer | must | hold gold if it is a bank and tin if it is a fund"],
        ),
        (
            "Trading shall start at noon or when the bell rings.",
            [" | must | Trading shall start at noon or when the bell rings"],
        ),
        (
            "Where, under this rule, a dealer errs, the Board shall act.",
            ["Board | must | act | if Where, under this rule, a dealer errs"],
        ),
        (
            "A dealer shall bid; provided, this shall not apply at noon.",
            ["dealer | must | bid | but provided, this shall not apply at noon"],
        ),
    ],
)
def test_a_sentence(text, wanted):
    assert rows(text) == wanted


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("A notice shall be deemed to be served.", "declaration"),
        ("A rumour may induce others to trade.", "declaration"),
        ("Rule 4 does not apply to a bank.", "application"),
        ("Nothing in this rule shall require a dealer to bid.", "application"),
        ("The maximum spread is as follows.", "standard"),
        ("A person who lies shall be guilty of an offence.", "offence"),
        ("Who shall shall.", "unread"),
    ],
)
def test_the_kind_of_statement(text, kind):
    assert [found.kind for found in clauses(f"1. {text}\n\n2. The end.\n")[0].statements] == [kind]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            "If—\n(a) a dealer errs; and\n(b) a client complains,\nit must pay.",
            ["dealer | must | pay | if a dealer errs; and a client complains"],
        ),
        (
            "A dealer shall bid unless:\n(a) it is closed; or\n(b) it is full.",
            ["dealer | must | bid | but it is closed; or it is full"],
        ),
        (
            "A dealer may not do the following, unless excused:\n(a) lend; or\n(b) borrow.",
            ["dealer | must-not | do the following: lend | but unless excused"],
        ),
        (
            "The Board shall—\n(a) on request; and\n(b) on payment,\nissue a copy.",
            ["Board | must | issue a copy | if on request; and on payment"],
        ),
        (
            "A dealer shall:\n(a) sign; and\n(b) seal,\nunless it is excused.",
            ["dealer | must | sign | but unless it is excused", "dealer | must | seal | but unless it is excused"],
        ),
        (
            "A dealer shall report— (Amended 2 of 2001)\n(a) if it is asked; and\n(b) in writing.",
            ["dealer | must | report: in writing | if if it is asked"],
        ),
        (
            "Upon a default:\n(a) if gold is held:\n(i) the Board shall sell it; and\n(ii) the Board may sue.",
            [
                "Board | must | sell it | if Upon a default | if if gold is held",
                "Board | may | sue | if Upon a default | if if gold is held",
            ],
        ),
        (
            "Despite any custom,\n(a) a dealer shall bid; and\n(b) a bank may not.",
            ["dealer | must | bid | if Despite any custom"],
        ),
    ],
)
def test_a_list(text, wanted):
    assert rows(text)[: len(wanted)] == wanted


def test_the_items_of_any_of_the_following_are_alternatives():
    text = "1. In any of the following cases, the Board may refuse:\n(a) The form is late.\n(b) The fee is unpaid.\n"
    (found,) = (found for clause in clauses(text) for found in clause.statements)
    assert isinstance(found.when[-1], AnyOf)


def official(file, label):
    return [duty for clause in clauses(load(OFFICIAL / file)) if clause.label == label for duty in clause.obligations]


@needs_shared
@pytest.mark.parametrize(
    ("file", "label", "action", "condition"),
    [
        ("hkfe.en.txt", "11A12", "charged", "fails to meet"),
        ("hkfe.en.txt", "11A16", "may be revoked", "; or if"),
        ("hkfe.en.txt", "3.2.1.5", "fulfil", "first five"),
        ("otr-sch2.en.txt", "3(a)", "or above 100)", "is not an"),
        ("otr-sch2.en.txt", "3(c)", "0.03", "0.001"),
        ("seoch-sch2.en.txt", "1(2)(a)", "discharged", "designated GCP"),
    ],
)
def test_an_official_duty_keeps_its_condition(file, label, action, condition):
    assert any(action in duty.action and condition in " ".join(duty.conditions) for duty in official(file, label))


@needs_shared
@pytest.mark.parametrize(
    ("file", "label", "words"),
    [("hkfe.en.txt", "3.1", "if it is a Primary"), ("seoch-sch2.en.txt", "1(3)(b)", "NCP Contract")],
)
def test_what_belongs_to_an_official_action_is_no_condition(file, label, words):
    duties = official(file, label)
    assert any(words in duty.action for duty in duties)
    assert not any(words in condition for duty in duties for condition in duty.conditions)

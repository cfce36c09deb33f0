"""The amount, limit or due date that any clause gives on some facts, and whether a measured value complies."""

from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics.cited import CLAUSE, LIMIT
from hkrules.evaluate.topics.table import KEYS
from hkrules.evaluate.working import Result, Working
from hkrules.messages.bilingual import Text


def _rule(working: Working) -> Result:
    # It loads the grammar, for the names of units, and the other topics should start without that.
    from hkrules.evaluate.statements.answering import answer_rule

    return answer_rule(working)


TOPICS = [
    Topic(
        "rule",
        Text("What does a clause require on these facts?", "按這些事實，條文有何要求？"),
        _rule,
        documents=None,
        inputs=(CLAUSE, LIMIT, *(key._replace(optional=True) for key in KEYS)),
        example={"clause": "hkfe-rules:11A17", "notice": "45 days"},
        takes_variables=True,
    )
]

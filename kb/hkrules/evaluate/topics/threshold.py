"""Whether a value meets the limit that a clause states, in any document."""

from hkrules.evaluate.inputs import Input
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics.cited import CLAUSE, LIMIT
from hkrules.evaluate.working import Result, Working
from hkrules.messages.bilingual import Text


def _threshold(working: Working) -> Result:
    # It loads the grammar, for the names of units, and the other topics should start without that.
    from hkrules.evaluate.statements.threshold import answer_threshold

    return answer_threshold(working)


TOPICS = [
    Topic(
        "threshold",
        Text("Does a value meet a clause's limit?", "數值是否符合條文的限額？"),
        _threshold,
        documents=None,
        inputs=(
            CLAUSE,
            Input("value", "number", Text("value to test", "要核對的數值"), percent=True),
            Input("unit", "text", Text("its unit", "單位"), optional=True),
            LIMIT,
        ),
        example={"clause": "hkfe-rules:11A08", "value": "45", "unit": "days"},
    )
]

"""The evaluate stage: answers a topic from the rules that were read, in each language that is loaded."""

from hkrules.evaluate.evaluator import Evaluator
from hkrules.evaluate.topics import TOPICS, topic_named

__all__ = ["TOPICS", "Evaluator", "topic_named"]

"""Why a result that fits best is still only offered: something in the question or the rule could change it."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from hkrules.ask.collection import Library
from hkrules.ask.question import cue
from hkrules.ask.rulebooks import Rulebooks
from hkrules.ask.sought import Sought, keyed
from hkrules.ask.trials import Trial
from hkrules.ask.wanted import Wanted
from hkrules.ask.weighing import Result
from hkrules.evaluate.statements.plan import leaves
from hkrules.evaluate.statements.units import family, smallest
from hkrules.messages.bilingual import Text
from hkrules.messages.doubts import DOUBTS
from hkrules.model.condition import All, Compare, words_of
from hkrules.model.meaning import Quantity

_UNPLACED = Text("It is not clear how “{}” bears on it.", "未能確定「{}」對結果有何影響。")
_NOT_EXACT = Text("“{}” is not the figure itself. Give the actual figure.", "「{}」並非確實數值，請提供實際數值。")
_DOUBTED = Text("{} cannot be relied on as read, because {}.", "{} 的解讀未必可靠，因為{}。")
_EXCEPTION = Text("This exception may apply: “{}”", "以下例外情況或適用：「{}」")
_THRESHOLD = Text(
    "“{}” is a condition in {}, not a limit, so read what follows from it.",
    "「{}」是 {} 的一項條件而非限額，請細閱其後果。",
)
_LACKS = Text("To work it out, give: {}.", "請提供以下資料，方能計算：{}。")
_CALENDAR = Text(
    "Say on which calendar the days are counted: Hong Kong, HKEX, Taiwan or UAE holidays, or no holidays.",
    "請說明按哪個日曆計算：香港公眾假期、港交所日曆、台灣國定假日、阿聯酋假期，或沒有假期。",
)
_OTHER_TEXT = Text("The other language's text of {} has a different figure.", "{} 另一語文文本的數字不同。")


def reservations(
    result: Result, wanted: Wanted, text: str, sought: list[Sought], denied: list[Sought]
) -> Iterator[Text]:
    trial, limit = result.trial, result.trial.stated.limit
    if limit.doubt and limit.doubt != "scope":  # conditions are assumed anyway, and that doubt is a caveat
        yield _DOUBTED(trial.citation, DOUBTS[limit.doubt])
    if missing := [name.replace("_", " ") for name in trial.missing if name != "calendar"]:
        yield _LACKS(missing)
    if "calendar" in trial.missing:
        yield _CALENDAR
    yield from (_NOT_EXACT(given.beside.strip()) for given in trial.placed.values() if not given.exact)
    unplaced = [*wanted.unread, *trial.guessed, *trial.unused, *_turning_words(result, wanted, text, sought)]
    if wanted.dates and not any(name in trial.facts for name in trial.plan.starts.values()):
        unplaced += map(str, wanted.dates)
    yield from (_UNPLACED(words) for words in dict.fromkeys(unplaced))
    if isinstance(trial.value, bool) and trial.stated.origin == "trigger" and not _sets_off_a_duty(trial, wanted):
        yield _THRESHOLD(limit.words.text, trial.citation)
    affirmed = [one for one in sought if one not in denied]
    yield from (_EXCEPTION(words) for words in _exceptions_named(trial, affirmed))


def _turning_words(result: Result, wanted: Wanted, text: str, sought: list[Sought]) -> Iterator[str]:
    """Words that ask for another sum than the rule's, and a denial in the very thing that is asked."""
    trial = result.trial
    document = trial.plan.document
    said = " ".join(clause.text for clause in document.lineage(trial.case.clause))
    for found in cue("TURNS_THE_SUM").finditer(text):
        words = keyed(found[0])
        ideas = [one for one in sought if words in keyed(one.idea.words) or keyed(one.idea.words) in words]
        if words not in keyed(said) and not any(one.gain(keyed(said)) > one.weight / 3 for one in ideas):
            yield found[0]
    focus, home = keyed(cue("WANTS_A_FIGURE").sub(" ", wanted.focus)), result.passage.entry.row
    for one in sought:  # a word of the asking clause that means something, of which the document never speaks
        if not one.idea.light and len(one.idea.forms) > 1 and keyed(one.idea.words) in focus:
            yield from [one.idea.words] * (home not in one.documents and one.idea in result.passage.lacking)
    if isinstance(trial.value, bool):
        asked = cue("YES_OR_NO").sub(" ", wanted.focus)
        yield from (found[0] for found in cue("NEGATES").finditer(asked))


def _sets_off_a_duty(trial: Trial, wanted: Wanted) -> bool:
    """The question is whether something must be done, and this threshold is the only figure that decides it."""
    holder = trial.stated.holder
    if holder is None or wanted.form != "obliged" or holder.modality != "must" or holder.unread:
        return False
    return sum(limit.role == "trigger" for limit in holder.limits) == 1


def _exceptions_named(trial: Trial, affirmed: list[Sought]) -> Iterator[str]:
    """Exceptions whose own words, which the rule has nowhere else, the question has."""
    case = trial.case
    conditions = [*case.unless, *(c for rival in case.displaced_by for c in rival.when if c not in case.when)]
    statement = case.statement
    parts = [statement.actor, statement.subject, *statement.action, *(w for c in case.when for w in words_of(c))]
    rule = keyed(" ; ".join([trial.plan.document.title, *(words.text for words in parts if words)]))
    for leaf, _ in leaves(All(tuple(conditions))):
        for words in () if isinstance(leaf, Compare) else words_of(leaf):
            exception = keyed(words.text)
            named = [
                one
                for one in affirmed
                if not one.idea.light and one.gain(exception) > one.weight / 2 and not one.gain(rule)
            ]
            covered = sum(len(one.idea.words) for one in named)
            if covered >= 0.2 * len(words.text):
                yield words.text


def other_text_differs(library: Library, kb: Rulebooks, trial: Trial) -> Text | None:
    """The twin of its clause has figures of the same kind, and this is not among them."""
    limit, document = trial.stated.limit, trial.plan.document
    other = kb.document(document.id, "zh" if document.lang == "en" else "en")
    entries = {entry.lang: entry for entry in library.entries({document.id}, None)}
    twin = library.index.postings.twins.get(entries[document.lang].first_clause_id + limit.words.position)
    if other is None or twin is None:
        return None
    start, end = limit.words.span
    ours = document.clauses[limit.words.position].quantities
    theirs = other.clauses[twin - entries[other.lang].first_clause_id].quantities
    for figure in (q for q in ours if q.unit and q.span[0] < end and start < q.span[1]):
        spare = Counter(_size(q) for q in theirs if family(q.unit) == family(figure.unit)) - Counter(map(_size, ours))
        if spare and Counter(map(_size, ours))[_size(figure)] > Counter(map(_size, theirs))[_size(figure)]:
            return _OTHER_TEXT(trial.citation)
    return None


def _size(quantity: Quantity) -> Decimal:
    return quantity.value * smallest(quantity.unit)[1]

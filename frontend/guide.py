"""The questionnaire that helps a user choose a methodology.

Each answer leads to another question, to a methodology's code such as "AMS-III.C", or to a page of advice.
"""

from dataclasses import dataclass

from methodologies.registry import METHODOLOGIES


@dataclass(frozen=True)
class Answer:
    text: str
    example: str
    leads_to: str


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[Answer, ...]
    note: str = ""


def _build() -> tuple[dict[str, Question], dict[str, str]]:
    """Build `QUESTIONS` and `ADVICE` from the `guide_answer` of each methodology's newest version."""
    questions: dict[str, Question] = {}
    advice = {"industry": "Energy efficiency in industry belongs under AMS-II.D, which Tonnetrace does not calculate."}
    answers: dict[str, list[Answer]] = {FIRST: [], "aim": []}
    notes = dict.fromkeys(answers, "")
    for code, declared in {known.text.code: known.guide_answer for known in METHODOLOGIES}.items():
        if declared is None:
            continue
        leads_to = code
        if condition := declared.precondition:
            leads_to, advice[f"not-{code}"] = f"if-{code}", condition.advice
            choices = (Answer("Yes", condition.if_yes, code), Answer("No", condition.if_no, f"not-{code}"))
            questions[leads_to] = Question(condition.question, choices)
        answers[declared.question].append(Answer(declared.text, declared.example, leads_to))
        notes[declared.question] = f"{notes[declared.question]} {declared.note}".strip()
    stationary = Answer(
        "It changes how a building or a plant uses energy", "Another fuel, less energy, or both.", "aim"
    )
    industry = Answer(
        "To save energy in an industrial process", "Such as better motors, furnaces or heat recovery.", "industry"
    )
    questions[FIRST] = Question("What does the project do?", (*answers[FIRST], stationary), notes[FIRST])
    questions["aim"] = Question("What is its main aim?", (*answers["aim"], industry), notes["aim"])
    return questions, advice


FIRST = "what"
QUESTIONS, ADVICE = _build()
RENAMED = {"existing": "if-AMS-III.B", "new_plant": "not-AMS-III.B"}  # keys that were in released URLs

"""The questions that lead to the right methodology. An answer leads to another question, a text's code, or advice."""

from dataclasses import dataclass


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


FIRST = "what"
QUESTIONS = {
    FIRST: Question(
        "What does the project do?",
        (
            Answer(
                "It runs new LNG buses",
                "On fixed passenger routes, in place of diesel or gasoline buses.",
                "AMS-III.AY",
            ),
            Answer(
                "It runs electric or hybrid vehicles", "Cars, vans, buses or scooters, with no biofuel.", "AMS-III.C"
            ),
            Answer("It changes how a building or a plant uses energy", "Another fuel, less energy, or both.", "aim"),
        ),
    ),
    "aim": Question(
        "What is its main aim?",
        (
            Answer("To burn another fossil fuel", "Such as a boiler that goes from coal to gas.", "existing"),
            Answer(
                "To save energy in buildings",
                "Insulation, lighting, cooling or stoves. A change of fuel may be part of the package.",
                "AMS-II.E",
            ),
            Answer(
                "To save energy in an industrial process",
                "Such as better motors, furnaces or heat recovery.",
                "industry",
            ),
        ),
        "A project that does both goes by its main aim (AMS-III.B para 1, and AMS-II.E footnote 1).",
    ),
    "existing": Question(
        "Has the equipment run on the old fuel for at least a year?",
        (
            Answer("Yes", "There are records of its fuel and its output.", "AMS-III.B"),
            Answer("No", "It is new, or there are no records.", "new_plant"),
        ),
    ),
}
ADVICE = {
    "industry": "Energy efficiency in industry belongs under AMS-II.D, which Tonnetrace does not calculate.",
    "new_plant": (
        "AMS-III.B takes its baseline from the equipment's own history. A plant without one needs another "
        "methodology, or a baseline that has been approved for it."
    ),
}

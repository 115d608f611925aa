"""The text of AMS-III.B that is cited, and our interpretations of what it leaves open."""

from methodologies.trace.sources import Interpretation, Text

TEXT = Text("AMS-III.B", "11", "Switching fossil fuels", "EB 33")

PROCESSES = Interpretation(
    "A facility is calculated process by process",
    "Each boiler, kiln or generating unit has its own output, its own history and its own switch date.",
)
HISTORY = Interpretation(
    "The history is up to three years",
    "Para 8(a) asks for an appropriate period. Ours starts with the first output reading, but no earlier than three "
    "years before the switch, and ends on the day before it. It must have at least 365 days.",
)
PRODUCTS = Interpretation(
    "With several products, the lowest ratio counts",
    "Para 4 speaks of one output. Products are never added together: each one's output is divided by its output on the "
    "days of the process's history, and the lowest of these ratios scales the history's emissions.",
)

"""The dossier: everything that the documents are made from, whether for a stored revision or a project file."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import polars as pl

from methodologies.common.data_review.table import MonthlyTable
from methodologies.common.days import Span
from methodologies.common.inputs.project import Project
from methodologies.common.methodology import Methodology
from methodologies.common.readings.totals import Stream
from methodologies.project_file import Fault, RefusedError
from methodologies.registry import methodology_of
from methodologies.results import HEADLINE, Result, Status, span_of
from methodologies.trace.document import Json, Trace
from methodologies.trace.wording import write_count, write_stated
from methodologies.version import code_version

DRAFT = "Draft, not submitted"
# `stream` is a key of `ListedReadingRows.streams`. `amount` is text, so that it stays exact.
READINGS = pl.Schema(
    {
        "number": pl.Int64,
        "stream": pl.Int64,
        "start": pl.Date,
        "end": pl.Date,
        "is_interval": pl.Boolean,
        "amount": pl.String,
        "origin": pl.String,
        "excluded": pl.String,
        "evidence": pl.String,
        "estimated": pl.String,
    }
)


@dataclass(frozen=True)
class ListedReadingRows:
    """A project's readings as a frame with the schema `READINGS`, and the streams that its rows refer to."""

    streams: Mapping[int, Stream]
    readings: pl.DataFrame
    # Each reading's `number` and the name of its `file`, which is null if it was typed. None for a project file.
    files: pl.DataFrame | None = None

    @classmethod
    def of_file(cls, project: Project) -> "ListedReadingRows":
        keys: dict[Stream, int] = {}
        rows = [
            (
                number,
                keys.setdefault(Stream.of(reading), len(keys)),
                *reading.span,
                reading.date is None,
                f"{reading.quantity.amount:f}",
                f"Reading {number:,} of the project file",
                reading.excluded,
                None,
                reading.estimated,
            )
            for number, reading in enumerate(project.readings, start=1)
        ]
        return cls(dict(enumerate(keys)), pl.DataFrame(rows, READINGS, orient="row"))


def complete_period(periods: Sequence[Json], number: int | None) -> Json:
    """Return the period with that number, or the last. Raise `RefusedError` if it is missing or has no claim."""
    number = len(periods) if number is None else number
    if not 1 <= number <= len(periods):
        raise RefusedError([Fault("period", f"The project has {write_count(len(periods), 'monitoring period')}.")])
    if (status := periods[number - 1]["status"]) != Status.COMPLETE:
        why = "is blocked by its errors" if status == Status.BLOCKED else "waits for a blocked period before it"
        raise RefusedError([Fault("period", f"Period {number} {why}, so it has no claim to document.")])
    return periods[number - 1]


@dataclass(frozen=True)
class Issue:
    """A report's own version and date. Each submission of a period, or of the design, issues the next version."""

    version: int
    date: date


@dataclass(frozen=True)
class Dossier:
    """A project's definition, result, trace and readings, as the source of a document."""

    project: Project
    result: Json
    trace: Trace
    number: int | None  # the number of the period that the document is about
    fingerprint: str
    code_version: str
    list_readings: Callable[[], ListedReadingRows]
    revision: int | None = None
    developer: str = ""
    status: str = DRAFT
    answers: Mapping[str, str] = field(default_factory=dict)  # the submission's answers, by warning code
    design_changes: Sequence[tuple[str, Json | None, Json | None]] = ()  # since the validation: title, before, after
    load_table: Callable[[], MonthlyTable | None] = lambda: None  # loads the data review's table
    issue: Issue | None = None  # None for a draft

    @classmethod
    def of_file(cls, result: Result, number: int | None) -> "Dossier":
        written, trace = result.as_json(), Trace(result.trace())
        return cls(
            result.project,
            written,
            trace,
            number,
            result.fingerprint,
            code_version(),
            lambda: ListedReadingRows.of_file(result.project),
            load_table=lambda: result.review.table if result.review else None,
        )

    @property
    def methodology(self) -> Methodology:
        return methodology_of(self.project)

    @cached_property
    def period(self) -> Json:
        return complete_period(self.result["periods"], self.number)

    @property
    def span(self) -> Span:
        return span_of(self.period)

    @cached_property
    def listing(self) -> ListedReadingRows:
        return self.list_readings()

    @cached_property
    def figures(self) -> list[Json]:
        """Return every figure behind the period's result, including rejected options, each after its operands."""
        return [self.trace[key] for key in self.trace.basis(self._tops())]

    @cached_property
    def own_figures(self) -> list[Json]:
        """Return the figures behind the period's reductions and savings, without the earlier periods behind a claim."""
        years = self.period["years"]
        tops = [year["keys"]["reductions"] for year in years]
        tops += [year["savings"]["key"] for year in years if year["savings"]]
        return [self.trace[key] for key in self.trace.basis(tops)]

    @cached_property
    def with_estimate(self) -> list[Json]:
        """Return the figures behind the period's result, behind the estimate, and behind the comparison of the two."""
        tops, estimate = list(self._tops()), self.result.get("estimate") or {"years": ()}
        if comparison := self.period.get("estimate"):
            tops += [*comparison["keys"].values(), *(cause["key"] for cause in comparison["causes"])]
        for year in estimate["years"]:
            tops += [*year["keys"].values(), *(use["key"] for use in year["break_even"])]
        return [self.trace[key] for key in self.trace.basis(tops)]

    def _tops(self) -> Iterator[str]:
        for year in self.period["years"]:
            yield from (year["keys"][name] for name in HEADLINE)
            yield from (term["key"] for term in (*year["terms"], year["savings"], year["limit"]) if term)
        for holder in (self.period, *self.period["breakdown"]):
            yield from holder["keys"].values()

    def interpretations(self) -> dict[str, str]:
        return {note["title"]: note["text"] for figure in self.figures for note in figure.get("interpretations", ())}

    def left_out(self) -> Iterator[tuple[Stream, Json]]:
        """Yield (stream, reading) for each excluded reading that starts by the period's end, however long before."""
        excluded = self.listing.readings.filter(pl.col("excluded").is_not_null() & (pl.col("start") <= self.span.last))
        return ((self.listing.streams[row["stream"]], row) for row in excluded.iter_rows(named=True))

    def answers_to(self, check: Json) -> list[str]:
        """Return the developer's explanations of a warning, each with the names of its evidence."""
        texts = []
        for answer in check.get("answers", ()):
            files = ", ".join(file["name"] for file in answer["evidence"])
            texts.append(f"{answer['explanation']} (Evidence: {files})" if files else answer["explanation"])
        by_code = self.answers.get(check["code"])
        return [*texts, by_code] if by_code and not check.get("answered") else texts

    def estimated(self) -> list[tuple[str, str, float | None, str]]:
        """Return for each estimated reading: its subject, its quantity and days, its tonnes and the reason."""
        return [
            (
                f"{reading['asset'] or 'Whole project'} · {reading['fuel'] or reading['measure']}",
                f"{write_stated(reading['quantity'])}, {span_of(reading)}",
                reading["tonnes"],
                reading["reason"],
            )
            for reading in self.period.get("estimated_readings", ())
        ]

    def identity(self) -> list[tuple[str, str]]:
        """Return the labelled facts that identify every document, such as its project, status and fingerprint."""
        text = self.methodology.text
        facts = {
            "Project": self.project.name,
            "Reference number": self.project.narrative.reference,
            "Host country": self.project.narrative.host_country,
            "Developer": self.developer,
            "Methodology": f"{text.code} version {text.version} ({text.edition}): {text.title}",
            "Sectoral scope": self.methodology.sectoral_scope,
            "Crediting period": str(self.project.crediting_period.span),
            "Programme": self.project.programme_name,
            "Data": self.project.made_up and "Made up, for an example",
            "Status": self.status,
            "Version of the data": self.revision and str(self.revision),
            "Calculated by": f"Tonnetrace {self.code_version}",
            "Fingerprint of the inputs": self.fingerprint,
        }
        return [(name, str(value)) for name, value in facts.items() if value]

"""The preview of what an import would do. It is stored with the import, and the API and the pages both show it."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Literal

from pydantic import BaseModel, Field

from monitoring.imports.reader.labels import Label
from monitoring.imports.reader.mapping import Covers, Habits, amended

MOST_LISTED = 1000


class Question(BaseModel):
    key: str = Field(description="The dotted place in the mapping that answers it.")
    text: str
    options: dict[str, str] = Field(description="What may be put there, each with its meaning.")
    changes: dict[str, dict[str, Any]] = Field(
        {}, description="For an option that is not put at the key as it is: what it merges into the mapping."
    )

    def answered(self, mapping: dict[str, Any], option: str) -> dict[str, Any]:
        """Return a mapping's JSON, amended by the chosen option of this question."""
        changes: Any = self.changes.get(option)
        if changes is None:
            first, _, rest = self.key.partition(".")
            middle, _, last = rest.rpartition(".")
            changes = {first: {middle: {last: option}}} if rest else {first: option}
        return dict(amended(mapping, changes))


class SheetSummary(BaseModel):
    name: str = Field(description="For the mapping's `sheets`. A text file's is the file's name.")
    rows: int
    is_read: bool


class SheetColumn(BaseModel):
    letter: str
    name: str = Field(description="By which a mapping names it. Columns that go across share their names.")
    heading: str = Field("", description="Of a column that goes across: the date, time or asset that it is for.")


class SheetRow(BaseModel):
    row: int
    kind: Literal["title", "header", "row", "accepted", "rejected", "skipped"] = Field(
        description="It is just a `row` while the mapping lacks something."
    )
    cells: list[str]
    parsed: dict[int, str] = Field({}, description="By position: what a cell was taken for, if not just its text.")


class SheetView(BaseModel):
    """A sample of the main sheet: its first and last rows, and the first rows that are rejected or skipped."""

    name: str
    key: str = Field(description="Its name among the `sheets`.")
    header_row: int
    header_rows: int
    titles: list[str]
    after_last: list[str] = Field([], description="The cells of the first row that the last row leaves out.")
    columns: list[SheetColumn]
    rows: list[SheetRow]


class RowCounts(BaseModel):
    read: int = Field(0, description="Accepted, rejected and skipped together. Empty rows and titles are not rows.")
    accepted: int = 0
    rejected: int = 0
    skipped: int = 0


class Problem(BaseModel):
    """The reason why a row is rejected or skipped."""

    file: str
    row: int
    column: str
    reason: str
    skipped: bool


class Total(BaseModel):
    """The sum of the import's readings of one measure, fuel or gas, in one unit."""

    what: str
    unit: str
    count: int
    amount: str | None = Field(description="Exact. Null for odometers, which are not added up.")
    months: dict[date, float] = Field({}, description="By month. A bill is spread over its days.")


class Doubt(BaseModel):
    """A reading that is probably wrong, and its place in the files."""

    key: str = Field(description="For the mapping's `leave_out`.")
    file: str
    row: int
    column: str
    asset: str
    day: date
    quantity: str
    times: float | None = Field(None, description="Of an outlier: how many times the usual it is.")
    left_out: bool


class Doubts(BaseModel):
    count: int = 0
    listed: list[Doubt] = Field([], description=f"The first {MOST_LISTED}.")


class Difference(BaseModel):
    what: str
    before: str
    after: str


class Effect(BaseModel):
    """What storing the import would change. The counts are of entries or of readings, and a row may hold several."""

    added: int = 0
    known: int = Field(0, description="Stored already, or in an earlier file of this import.")
    changed: int = 0
    kept: int = Field(0, description="Entries that differ from the files, and stay as they are.")
    removed: int = 0
    left_out: int = Field(0, description="Among the added: they stay on record, and do not count.")
    created: dict[str, int] = Field({}, description="Assets and meters, by section.")
    replaced_files: list[str] = Field([], description="Their hashes, each with any date in its name.")
    differences: list[Difference] = Field([], description=f"The first {MOST_LISTED} changes to what is stored.")
    totals: list[Difference] = Field([], description="What goes and what comes, added up.")

    @property
    def is_nothing(self) -> bool:
        return not (self.added or self.changed or self.removed)


class Forecast(BaseModel):
    """The project's result as it would be with the import."""

    revision: int = Field(description="The project's version that it holds for.")
    claim_before: int | None
    claim_after: int | None
    tonnes_in_doubt: float = Field(description="How much of the claim would rest on unanswered warnings.")
    blocked: list[int] = Field(description="The periods that would be blocked.")
    verified_moved: list[int] = Field([], description="The verified periods that it would move, were they not frozen.")
    checks: list[dict[str, Any]] = Field(description="The first 20 of the errors and warnings that it would raise.")
    raised: int
    settled: int = Field(description="How many of the present errors and warnings it would end or change.")


class Preview(BaseModel):
    refusal: str = Field("", description="Why the files cannot be read with this mapping, or cannot be stored.")
    questions: list[Question] = Field([], description="Nothing is stored until they are answered.")
    notes: list[str] = []
    warnings: list[str] = Field([], description="What is probably not as meant. `store=true` then stores nothing.")
    offers: list[Question] = Field([], description="Those of the warnings that an answer would settle.")
    rows_are: Literal["events", "periods", "both"] | None = Field(None, description="Of readings, odometers apart.")
    covers: Covers | None = Field(None, description="What the rows that have one date were taken to stand for.")
    sheets: list[SheetSummary] = []
    sheet: SheetView | None = None
    looks_swapped: bool = Field(False, description="The mapping's `swap_days` would mend it.")
    columns: dict[str, list[str]] = Field({}, description="Each with a few of its cells.")
    unread: list[str] = Field([], description="The columns that have anything in them, and are not read.")
    months: list[str] = Field([], description="The columns that are headed by months.")
    labels: dict[str, list[Label]] = Field({}, description=f"By field, up to {MOST_LISTED}; the unknown come first.")
    unknown: dict[str, list[str]] = Field({}, description="The assets and meters that the project lacks.")
    habits: Habits = Habits()
    rows: RowCounts = RowCounts()
    problems: list[Problem] = Field([], description=f"The first {MOST_LISTED} rejected, and as many skipped.")
    first: date | None = None
    last: date | None = None
    totals: list[Total] = []
    outliers: Doubts = Doubts()
    odometers: Doubts = Field(Doubts(), description="Readings that go backwards, leap, or are such as 0 and 1234.")
    entries: list[list[tuple[str, str]]] = Field([], description="The first of a list, each as labels and values.")
    effect: Effect = Effect()
    forecast: Forecast | None = Field(
        None, description="It is made when a ready import is read by itself; for a large project, a little later."
    )

    def answered(self, mapping: dict[str, Any], answers: Mapping[str, str]) -> dict[str, Any]:
        """Return a mapping's JSON with an option chosen for some of the questions and offers, by their keys."""
        asked = {question.key: question for question in (*self.offers, *self.questions)}
        # Choosing another table comes last, since it discards what other answers say about this table's columns.
        for key in sorted(answers, key=lambda key: key in ("sheets", "header_row", "last_row")):
            mapping = asked[key].answered(mapping, answers[key])
        return mapping

    def outcome(self) -> object:
        """Return the parts of the preview that a user agrees to by storing the import, for comparing two previews."""
        totals = [(total.what, total.unit, total.amount) for total in self.totals]
        return self.refusal, self.questions, self.rows, totals, self.effect

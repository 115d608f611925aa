"""The preview of what an import would do. It is stored with the import, and the API and the pages both show it."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Literal

from pydantic import BaseModel, Field

from monitoring.imports.reader.labels import Label
from monitoring.imports.reader.mapping import Covers, Habits, amended

MOST_LISTED = 1000


class Question(BaseModel):
    key: str = Field(description="The dotted path in the mapping at which the answer is put.")
    text: str
    options: dict[str, str] = Field(description="The possible answers, each with its meaning.")
    changes: dict[str, dict[str, Any]] = Field(
        {}, description="What an option merges into the mapping, if it is not simply put at `key`."
    )

    def answered(self, mapping: dict[str, Any], option: str) -> dict[str, Any]:
        """Return a copy of `mapping` with the changes that answering this question with `option` makes."""
        changes: Any = self.changes.get(option)
        if changes is None:
            first, _, rest = self.key.partition(".")
            middle, _, last = rest.rpartition(".")
            changes = {first: {middle: {last: option}}} if rest else {first: option}
        return dict(amended(mapping, changes))


class SheetSummary(BaseModel):
    name: str = Field(description="The name to use in the mapping's `sheets`. For a text file, the file's name.")
    rows: int
    is_read: bool


class SheetColumn(BaseModel):
    letter: str
    name: str = Field(
        description="The column's name in a mapping. Columns headed by dates, times or assets share their names."
    )
    heading: str = Field("", description="The date, time or asset that heads the column, if the values go across.")


class SheetRow(BaseModel):
    row: int
    kind: Literal["title", "header", "row", "accepted", "rejected", "skipped"] = Field(
        description="The row's role or verdict. A data row is just `row` while the mapping is incomplete."
    )
    cells: list[str]
    parsed: dict[int, str] = Field(
        {}, description="The parsed values by cell position, where they differ from the text."
    )


class SheetView(BaseModel):
    """A sample of the main sheet: its first and last rows, and the first rows that are rejected or skipped."""

    name: str
    key: str = Field(description="The sheet's name in the preview's `sheets`.")
    header_row: int
    header_rows: int
    titles: list[str]
    after_last: list[str] = Field([], description="The cells of the first row that is cut off by `last_row`.")
    columns: list[SheetColumn]
    rows: list[SheetRow]


class RowCounts(BaseModel):
    read: int = Field(0, description="The accepted, rejected and skipped rows together, without empty rows and titles.")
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
    amount: str | None = Field(description="The exact sum. Null for odometers, which are not added up.")
    months: dict[date, float] = Field({}, description="The sum for each month. A bill is spread over its days.")
    columns: list[str] = Field([], description="The headings of the columns that the readings come from.")


class Doubt(BaseModel):
    """A reading that is probably wrong, and its place in the files."""

    key: str = Field(description="The key by which the mapping's `leave_out` excludes this reading.")
    file: str
    row: int
    column: str
    asset: str
    day: date
    quantity: str
    times: float | None = Field(None, description="An outlier's value as a multiple of the usual value.")
    left_out: bool


class Doubts(BaseModel):
    count: int = 0
    listed: list[Doubt] = Field([], description=f"The first {MOST_LISTED} doubtful readings.")


class Difference(BaseModel):
    what: str
    before: str
    after: str


class Effect(BaseModel):
    """What storing the import would change. The counts are of entries or of readings, and a row may hold several."""

    added: int = 0
    known: int = Field(0, description="How many are stored already, or are in an earlier file of this import.")
    changed: int = 0
    kept: int = Field(0, description="How many stored entries differ from the files, but stay as they are.")
    removed: int = 0
    left_out: int = Field(0, description="How many added readings are excluded: on record, but not counted.")
    created: dict[str, int] = Field({}, description="The number of new assets and meters, by section.")
    replaced_files: list[str] = Field([], description="Each replaced file's SHA-256, followed by any date in its name.")
    differences: list[Difference] = Field([], description=f"The first {MOST_LISTED} changes to what is stored.")
    totals: list[Difference] = Field([], description="The totals of the removed and the added readings.")

    @property
    def is_nothing(self) -> bool:
        return not (self.added or self.changed or self.removed)


class Blocker(BaseModel):
    """One kind of error or missing value that would block the result."""

    title: str
    message: str = Field(description="What is wrong. For several errors of one kind, it is the first one's.")
    others: int = Field(0, description="How many more errors there are of this kind.")


class Forecast(BaseModel):
    """The project's result as it would be with the import."""

    revision: int = Field(description="The project version on which the forecast is based.")
    claim_before: int | None
    claim_after: int | None
    claims: list[int | None] = Field([], description="Each period's claim with the import.")
    implausible: list[str] = Field([], description="A sentence on each of the first few new values that look wrong.")
    was_empty: bool = Field(False, description="Whether the project has no emissions yet without the import.")
    tonnes_in_doubt: float = Field(description="How much of the claim would rest on unanswered warnings.")
    blocked: list[int] = Field(description="The periods that would be blocked.")
    verified_moved: list[int] = Field([], description="The verified periods that would change if not frozen.")
    blockers: list[Blocker] = Field([], description="All that would block the result, one item for each kind.")
    checks: list[dict[str, Any]] = Field(description="The first 20 errors and warnings that the import would raise.")
    raised: int
    settled: int = Field(description="How many current errors and warnings the import would clear or change.")


class Preview(BaseModel):
    refusal: str = Field("", description="Why the files cannot be read with this mapping, or cannot be stored.")
    questions: list[Question] = Field([], description="The questions to answer before the import can be stored.")
    notes: list[str] = []
    warnings: list[str] = Field([], description="Likely mistakes. If there are any, `store=true` stores nothing.")
    offers: list[Question] = Field([], description="Optional questions, each of which would settle a warning.")
    rows_are: Literal["events", "periods", "both"] | None = Field(
        None, description="Whether the readings, apart from odometers, are on single dates or cover periods."
    )
    covers: Covers | None = Field(None, description="What the rows that have one date were taken to stand for.")
    sheets: list[SheetSummary] = []
    sheet: SheetView | None = None
    looks_swapped: bool = Field(False, description="True if days and months look swapped, which `swap_days` fixes.")
    columns: dict[str, list[str]] = Field({}, description="Each column's name, with a few of its cells.")
    unread: list[str] = Field([], description="The columns that have anything in them, and are not read.")
    months: list[str] = Field([], description="The columns that are headed by months.")
    labels: dict[str, list[Label]] = Field(
        {}, description=f"Up to {MOST_LISTED} distinct texts in each field's column, the unrecognised first."
    )
    unknown: dict[str, list[str]] = Field({}, description="The assets and meters that the project lacks.")
    habits: Habits = Habits()
    rows: RowCounts = RowCounts()
    problems: list[Problem] = Field([], description=f"The first {MOST_LISTED} rejected, and as many skipped.")
    first: date | None = None
    last: date | None = None
    totals: list[Total] = []
    outliers: Doubts = Doubts()
    odometers: Doubts = Field(
        Doubts(), description="Odometer readings that go backwards, leap, or are placeholders like 0 and 1234."
    )
    entries: list[list[tuple[str, str]]] = Field(
        [], description="The first entries of an imported list, each as pairs of label and value."
    )
    effect: Effect = Effect()
    forecast: Forecast | None = Field(
        None,
        description="The result with this import. It is calculated on a GET of the single import once that is ready, "
        "and appears a little later for a large project.",
    )

    def answered(self, mapping: dict[str, Any], answers: Mapping[str, str]) -> dict[str, Any]:
        """Return a copy of `mapping` with the user's answers applied.

        `answers` holds the chosen option for each answered question or offer, by its key.
        """
        asked = {question.key: question for question in (*self.offers, *self.questions)}
        # Choosing another table comes last, since it discards what other answers say about this table's columns.
        for key in sorted(answers, key=lambda key: key in ("sheets", "header_row", "last_row")):
            mapping = asked[key].answered(mapping, answers[key])
        return mapping

    def outcome(self) -> object:
        """Return the parts of the preview that a user agrees to by storing the import, for comparing two previews."""
        totals = [(total.what, total.unit, total.amount) for total in self.totals]
        return self.refusal, self.questions, self.rows, totals, self.effect

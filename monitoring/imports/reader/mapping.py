"""The mapping, which says how files are read. It is proposed, amended by the user, and reused for the next file."""

from collections.abc import Mapping as Lookup
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Day, Flag, Id, Location, Measured, Name, Number, Prose, Whole

# Virtual columns that every sheet has.
FILE_NAME, SHEET_NAME, TITLE = "(file name)", "(sheet name)", "(title)"
ABOUT_THE_SHEET = {FILE_NAME: "The file's name", SHEET_NAME: "The sheet's name", TITLE: "The title above the header"}
# Virtual columns of a sheet with dates, times or assets across its header: each heading, and the cell under it.
HEADING, VALUES = "(heading)", "(values)"
SKIP = "(skip)"  # as a label: the rows that have the text are not meant for this project
WHOLE = "(whole project)"  # as an asset

Order = Literal["dmy", "mdy", "ymd"]
Across = Literal["dates", "times", "assets"]
Covers = Literal["event", "day", "month", "ending", "starting", "year_ending", "year_starting"]
Era = Literal["common", "buddhist", "short"]
Reason = Annotated[Prose, Field(pattern=r"\S")]
Texts = Annotated[list[Prose], Field(max_length=1000)]
RowNumber = Annotated[Whole, Field(ge=1, le=5_000_000)]


class Pick(Input):
    """The source of a field's values: a column, or one value for all rows."""

    column: Prose | None = None
    value: Name | None = None
    unit: Id | None = Field(None, description="The unit of a quantity whose cells hold only numbers.")
    labels: dict[Prose, Name] = Field({}, description=f"What texts in the column stand for. “{SKIP}” skips their rows.")
    skip_others: Flag = Field(False, description="Skip the rows whose text is neither known nor among the labels.")
    blank: Name | None = Field(None, description="What a blank cell stands for, such as “0” or “no”.")
    scaled: Flag | None = Field(
        None, description="Multiply a quantity by the scale, such as thousands, that its heading or the title names."
    )
    fill_down: Flag = Field(False, description="Fill each blank cell with the text above it.")


class Amount(Input):
    """A column of readings."""

    column: Prose | None = Field(
        None, description="The column's name. Omit it for values under headings that go across, such as months."
    )
    of: Prose | None = Field(
        None, description="What is measured, such as “distance” or “fuel.diesel”. By default, the field “of” gives it."
    )
    unit: Id | None = Field(None, description="The values' unit. By default, the field “unit” or the cell gives it.")
    product: Id | None = Field(
        None, description="The product of a column of output. By default, the field “product” gives it, if any."
    )
    is_register: Flag | None = Field(
        None, description="True if the column is a meter's running total, whose differences are the use."
    )
    restarts: Flag = Field(False, description="True if the register is a year-to-date total that restarts at 0.")
    since: Prose | None = Field(None, description="The column that has the register's earlier reading in the same row.")
    times: Annotated[Number, Field(gt=0, le=1e9)] | None = Field(None, description="A multiplier for all its values.")
    scaled: Flag | None = Field(
        None, description="Multiply by the scale, such as thousands, that its heading or else the title names."
    )

    @property
    def name(self) -> str:
        return self.column or VALUES

    @property
    def in_words(self) -> str:
        return f"“{self.column}”" if self.column else "the values"


class Filter(Input):
    """A filter of rows by their text in one column.

    The text "" matches a blank cell, and a year such as "2022" matches any date in that year.
    """

    only: Texts | None = Field(None, description="Only rows with these texts are read. Others are skipped.")
    without: Texts = Field([], description="Rows with these texts are skipped.")
    cancels: Texts = Field([], description="Rows with these texts are reversals, as if their values were negative.")
    counts: Texts = Field([], description="Rows with these texts are ordinary, whatever the text suggests.")


class Habits(Input):
    """A file's conventions, such as its order of dates. They are remembered, as the next file may not show them."""

    dates: Order | None = None
    decimal_mark: Literal[".", ","] | None = None
    ends: Literal["included", "excluded"] | None = Field(None, description="Whether a bill covers its end date.")
    covers: Covers | None = Field(
        None,
        description="What a row with one date stands for: an event; or, as a period, that day, its calendar month, "
        "a bill that ends or starts on it, or the twelve months that do.",
    )


class Mapping(Habits):
    """The instructions for reading an import's files: which columns hold what, and the answers to its questions."""

    fields: dict[Prose, Pick] = {}
    amounts: Annotated[list[Amount], Field(max_length=1000)] = []
    doubted: list[Prose] = Field(
        [], description="Columns and sheets that seem to have values. The preview warns if they are not read."
    )
    swap_days: Flag = Field(False, description="Exchange the day and the month wherever the day is 12 or less.")
    encoding: Id | None = None
    separator: Literal[",", ";", "\t", "|"] | None = None
    sheets: Annotated[list[Prose], Field(max_length=100_000)] = Field(
        [], description="The sheets or files to read. By default, all that have the mapped columns."
    )
    header_row: RowNumber | None = Field(None, description="The header's first row.")
    header_rows: Annotated[Whole, Field(ge=1, le=3)] | None = Field(None, description="How many rows the header has.")
    last_row: RowNumber | None = Field(None, description="The last row to read. The rows below it are skipped.")
    across: Across | Literal["nothing"] | None = Field(
        None, description=f"What heads the columns of values. The column “{HEADING}” then holds those headings."
    )
    headed: Texts = Field([], description="Names of assets in the headings, which the project need not know yet.")
    joined: Prose | None = Field(
        None, description="The column that unquoted separators have split. A row's surplus cells are joined to it."
    )
    filters: Annotated[dict[Prose, Filter], Field(max_length=1000)] = Field(
        {}, description="Row filters, by column name."
    )
    first_day: Day | None = Field(None, description="Skip the rows that end before this day.")
    era: Era | None = Field(
        None, description="How to read years: “buddhist” reads 65 as 2022, and “short” reads 0022 as 2022."
    )
    fiscal_start: Annotated[Whole, Field(ge=1, le=12)] | None = Field(
        None, description="The month in which the files' years start."
    )
    fiscal_ends: Flag = Field(
        False, description="True if a fiscal year such as FY2022 is named after the year it ends in."
    )
    negatives: Literal["net", "reject"] | None = Field(
        None, description="Whether a negative row is taken off the row that it reverses."
    )
    doubles: Literal["add", "once", "last", "keep"] | None = Field(
        None, description="What happens to rows of one sheet for the same thing and the same period."
    )
    one_product: Flag = Field(
        False, description="True if several columns or labels of output are parts of one product, and so add up."
    )
    repeats: Literal["once", "all"] | None = Field(
        None, description="Whether readings that seem to repeat others, as in two files, count once or all count."
    )
    sums: Literal["once", "all"] | None = Field(
        None, description="Whether rows that are sums of others are skipped or count too. If unset, `repeats` decides."
    )
    registers: dict[Prose, Literal["rollover", "replaced", "misread", "right"]] = Field(
        {}, description="Why a register falls or leaps, by the key that the preview's question gives its reading."
    )
    asks: Flag = Field(
        False, description="Make each doubt a question, as a proposed mapping does. If false, doubts are warnings."
    )
    usual: Habits = Field(
        Habits(), description="The last import's conventions, which apply only where these files are ambiguous."
    )
    create: dict[Literal["asset", "meter"], dict[str, Any]] = Field(
        {}, description="Create the assets or meters that the project lacks, each with its id and the given keys."
    )
    fuel_properties: Literal["use", "ignore"] | None = Field(
        None,
        description="In a workbook, whether calorific values and CO₂ factors beside fuel readings are used. If they "
        "are, a further part reads the same sheets as the fuel's deliveries.",
    )
    leave_out: dict[Prose, Reason] = Field(
        {}, description="The readings to exclude: a reason for each, by its `key` in the preview."
    )
    faulty_odometers: Reason | None = Field(
        None, description="A reason for excluding all the readings in the preview's `odometers`."
    )
    stored: Literal["add", "add_all", "update", "replace"] | None = Field(
        None, description="What happens to stored data that these files differ from. The preview asks, if any does."
    )
    blanks: Literal["keep", "clear"] | None = Field(
        None, description="What a blank cell does to a stored entry's value. By default, the value is kept."
    )
    exported: Flag = Field(
        False, description="True if the files are this application's own exports, whose rows are taken as they are."
    )

    @property
    def goes_across(self) -> Across | None:
        """Return what heads the columns of a wide sheet ("dates", "times" or "assets"), or None for a plain table.

        If `across` is unset, an `Amount` with no `column` implies "dates".
        """
        if self.across is None and any(amount.column is None for amount in self.amounts):
            return "dates"
        return None if self.across == "nothing" else self.across


@dataclass(frozen=True)
class Target:
    """A field that a file's column can be mapped to, such as the asset or the date."""

    key: str
    label: str
    kind: Literal["text", "choice", "list", "day", "number", "whole", "flag", "quantity"]
    needed: bool = False  # a row without it is rejected
    dispensable: bool = False  # the files may lack it altogether, even if it is needed in those that have it
    hint: str = ""
    options: Lookup[str, str] = field(default_factory=dict)  # the allowed values, each with its display name
    aliases: Lookup[str, Sequence[str]] = field(default_factory=dict)  # what else each option is called
    measured: Measured | None = None
    usual_fraction: float | None = None  # if the field is a fraction, more than this looks like a percentage
    is_open: bool = False  # a text that is none of the options stands for itself
    headings: Sequence[str] = ()  # other headings that its column may have, the likeliest first
    example: str = ""  # for the template
    at_month_end: bool = False  # a month is dated on its last day, not its first
    spellings: Sequence[str] = ()  # of an open field's stored names, which a text takes if only its case differs
    nested_at: Location = ()  # where an entry keeps the value, if that is not simply under `key`
    counted_in: str = ""  # a plain number's unit, such as "passengers", which its cells may name
    is_repeated: bool = False  # it is one of many alike, such as one year's value, which few files have

    @property
    def path(self) -> Location:
        return self.nested_at or (self.key,)

    @property
    def is_asked_for(self) -> bool:
        return self.needed and not self.dispensable


class Answer(NamedTuple):
    """One option of a question: the text shown (`meaning`), and the `changes` to the mapping if it is chosen."""

    meaning: str
    changes: dict[str, Any]


@dataclass(frozen=True)
class Question:
    """A multiple-choice question for the user, whose answer changes the mapping.

    Choosing an option merges `changes[option]` into the mapping. If there is no such item, the option itself is stored
    at the dotted path `key`, such as "amounts.0.unit".
    """

    key: str
    text: str
    options: Lookup[str, str]
    changes: Lookup[str, dict[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, key: str, text: str, answers: Lookup[str, Answer]) -> Self:
        options = {option: answer.meaning for option, answer in answers.items()}
        return cls(key, text, options, {option: answer.changes for option, answer in answers.items()})


def amended(stored: Any, changes: Any) -> Any:
    """Deep-merge `changes` into the JSON `stored`. None removes a key, and `{"0": ...}` changes a list's first item."""
    if not isinstance(changes, dict):
        return changes
    if isinstance(stored, list):
        return [amended(item, changes.get(str(index), {})) for index, item in enumerate(stored)]
    before = stored or {}
    merged = before | {key: amended(before.get(key), change) for key, change in changes.items()}
    return {key: value for key, value in merged.items() if value is not None}


# Merging this into a mapping clears its columns, so that they are proposed anew for another sheet or header.
AFRESH: dict[str, Any] = dict.fromkeys(("fields", "amounts", "filters", "doubted", "across", "headed", "joined"))

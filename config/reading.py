"""The `tonnetrace read` command, which reads files as an import would, with no database and no server."""

import argparse
import csv
import json
import sys
from collections.abc import Iterator
from collections.abc import Mapping as Lookup
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import get_args

import polars as pl
from pydantic import ValidationError

from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.listing import MOST_LISTED, VALUES
from methodologies.trace.wording import write_list, write_quantity
from monitoring.imports.reader.dates import SWAPPED
from monitoring.imports.reader.doubts import outliers
from monitoring.imports.reader.files import File
from monitoring.imports.reader.mapping import (
    FILE_NAME,
    HEADING,
    SKIP,
    Across,
    Amount,
    Covers,
    Era,
    Filter,
    Mapping,
    Pick,
    Question,
)
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.sheets import sheets_of
from monitoring.imports.reader.totals import totals_by
from monitoring.imports.reader.units import unit_named
from monitoring.values.amounts import join_amount
from monitoring.values.cell_text import inert

REJECTED, REFUSED = 1, 2
_MOST_OUTLIERS = 20
# The option that answers each `Question`, by the first or last part of its key, such as `amounts.0.is_register`.
_OPTIONS = {
    "dates": "--dates",
    "decimal_mark": "--decimal",
    "covers": "--covers",
    "fiscal_start": "--fiscal-start",
    "era": "--era",
    "negatives": "--negatives",
    "doubles": "--doubles",
    "repeats": "--repeats",
    "registers": "--explain",
    "filters": "--only, --without or --counts",
    "last_row": "--last-row or --header-row",
    "header_row": "--header-row",
    "joined": "--joined",
    "multiplier": "--multiplier",
    "fill_down": "--fill-down",
    "is_register": "--register or --no-register",
    "scaled": "--scaled or --no-scaled",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tonnetrace read",
        description="Read CSV, TSV, xlsx, xls or ods files, or a zip of them, as an import would. Prints the "
        "accepted rows as CSV, and the problems on standard error.",
        epilog="Exits with 0; with 1 where rows were rejected; with 2 where a file is unreadable or ambiguous.",
    )
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", type=Path)
    add("--asset", metavar="COL", help="needed unless assets go across")
    add("--date", metavar="COL", help="the day, or a bill's first day; needed unless the date is in the file's name")
    add("--end", metavar="COL", help="a bill's last day")
    add("--value", metavar="COL", help="needed unless the values are under the headings that go across")
    add("--product", metavar="COL", help="what each row's output is, where an asset has several products")
    unit = parser.add_mutually_exclusive_group(required=True)
    unit.add_argument("--unit", metavar="UNIT")
    unit.add_argument("--unit-column", metavar="COL")
    add("--dates", choices=["dmy", "mdy", "ymd", "filename"], help="where the file cannot tell")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, where the file cannot tell")
    add("--label", metavar="TEXT=UNIT", action="append", default=[], help="such as GA=gal_us; EA= skips those rows")
    add("--swap-days", action="store_true", help="exchange day and month wherever the day is 12 or less")
    add("--encoding", help="of a text file that is not in UTF-8 or UTF-16")
    add("--json", action="store_true", help="print the counts and the totals instead of the rows")
    add("--all-problems", action="store_true", help=f"list each one, even if there are more than {MOST_LISTED}")
    _add_table_options(parser)
    _add_value_options(parser)
    return parser


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("which rows are read").add_argument
    add("--sheet", metavar="NAME", action="append", default=[], help="read only this sheet; may be repeated")
    add("--header-row", metavar="N", type=int, help="the header's first row")
    add("--header-rows", metavar="N", type=int, help="how many rows the header has")
    add("--last-row", metavar="N", type=int)
    add("--only", metavar="COL=TEXT", action="append", default=[], help="read only such rows, as in Year=2018")
    add("--without", metavar="COL=TEXT", action="append", default=[], help="skip such rows, as in Status=Void")
    add("--cancels", metavar="COL=TEXT", action="append", default=[], help="such rows are reversals")
    add("--counts", metavar="COL=TEXT", action="append", default=[], help="such rows count, whatever the text suggests")
    add("--across", choices=get_args(Across), help="what the headings of the values name")
    add("--fill-down", action="store_true", help="a blank asset or date is that of the row above")
    add("--joined", metavar="COL", help="the column that a row's surplus cells were split from")


def _add_value_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what the dates and the values mean").add_argument
    add("--covers", choices=get_args(Covers), help="what a row with one date stands for")
    add("--days", metavar="COL", help="how many days a bill with one date has")
    add("--month", metavar="COL", help="for days without their month; “(title)” is the text above the header")
    add("--year", metavar="COL", help="for months without their year")
    add("--fiscal-start", metavar="MONTH", type=int, help="the month, from 1 to 12, in which the years start")
    add("--fiscal-ends", action="store_true", help="a fiscal year with one number is named after its end")
    add("--era", choices=get_args(Era), help="with buddhist, year 65 is 2022; with short, year 0022 is")
    add("--register", action=argparse.BooleanOptionalAction, help="the values are a meter's running total")
    add("--restarts", action="store_true", help="the values are totals for the year so far")
    add("--since", metavar="COL", help="the register's earlier reading in the same row")
    add("--explain", metavar="KEY=WHY", action="append", default=[], help="why a register falls or leaps")
    add("--multiplier", metavar="COL")
    add("--times", metavar="N", type=float, help="a multiplier for all values")
    add("--scaled", action=argparse.BooleanOptionalAction, help="apply the scale that the heading or the title names")
    add("--negatives", choices=["net", "reject"], help="net takes a negative row off the row that it reverses")
    add("--doubles", choices=["add", "once", "last", "keep"], help="for rows of one asset and one period")
    add("--repeats", choices=["once", "all"], help="once skips a row that is the sum of other rows")


def _mapping(options: argparse.Namespace) -> Mapping:
    from_name = options.dates == "filename"
    if not (options.date or from_name or options.across == "dates"):
        raise ValueError("Give --date, or --dates filename")
    if not (options.asset or options.across == "assets") or not (options.value or options.across):
        raise ValueError("Give --asset and --value")
    by_column = ("asset", "date", "end", "days", "month", "year", "multiplier", "product")
    columns = {key: getattr(options, key) for key in by_column}
    columns["date"] = FILE_NAME if from_name else options.date or HEADING
    columns["asset"] = options.asset or HEADING
    fields = {
        key: Pick(column=column, fill_down=options.fill_down and key in ("asset", "date"))
        for key, column in columns.items()
        if column
    }
    if options.unit_column:
        labels = {text: unit or SKIP for text, _, unit in (label.partition("=") for label in options.label)}
        fields["unit"] = Pick(column=options.unit_column, labels=labels)
    amount = Amount(
        column=options.value,
        unit=options.unit and unit_named(options.unit),
        is_register=True if options.since or options.restarts else options.register,
        restarts=options.restarts,
        since=options.since,
        times=options.times,
        scaled=options.scaled,
    )
    as_they_are = "swap_days encoding header_row header_rows last_row across joined covers fiscal_start fiscal_ends era"
    stated = {name: getattr(options, name) for name in (*as_they_are.split(), "negatives", "doubles", "repeats")}
    return Mapping(
        fields=fields,
        amounts=[amount],
        dates=None if from_name else options.dates,
        decimal_mark=options.decimal,
        sheets=options.sheet,
        filters=_filters(options),
        registers=dict(explanation.rpartition("=")[::2] for explanation in options.explain),
        **stated,
    )


def _filters(options: argparse.Namespace) -> dict[str, Filter]:
    filters: dict[str, dict[str, list[str]]] = {}
    for rule in ("only", "without", "cancels", "counts"):
        for column, sign, text in (pair.partition("=") for pair in getattr(options, rule)):
            if not sign:
                raise ValueError(f"Write --{rule} as COL=TEXT, such as Status=Void")
            filters.setdefault(column, {}).setdefault(rule, []).append(text)
    return {column: Filter(**rules) for column, rules in filters.items()}


def read_command(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    try:
        mapping = _mapping(options)
    except ValidationError as refused:
        fault = refused.errors()[0]
        parser.error(f"{str(fault['loc'][0]).replace('_', ' ')}: {fault['msg']}")
    except ValueError as reason:
        parser.error(str(reason))
    try:
        read = _read(options.files, mapping)
    except RefusedError as refusal:
        print(*refusal.faults, sep="\n", file=sys.stderr)
        return REFUSED

    counts = read.rows.counts()
    _report(read, in_full=options.all_problems)
    if options.json:
        print(json.dumps(asdict(counts) | _totals(read)))
    else:
        _write_rows(read)
    return REJECTED if counts.rejected else 0


def _totals(read: Readings) -> dict[str, object]:
    """Return the totals by unit. Products are never added together, so each has its own under "products"."""
    by_product: dict[str, dict[str, float]] = {}
    sums = totals_by(read.frame, read.streams, lambda stream: (stream.product, stream.unit))
    for (product, unit), (total, _) in sums.items():
        by_product.setdefault(product, {})[unit] = float(total)
    return {"totals": by_product.pop("", {})} | ({"products": by_product} if read.pick("product") else {})


def _read(paths: list[Path], mapping: Mapping) -> Readings:
    try:
        read = Readings(sheets_of([File(path.name, path) for path in paths], mapping), mapping)
    except OSError as error:
        raise RefusedError([Fault(str(error.filename), f"It cannot be read: {error.strerror}.")]) from None
    faults = [Fault("", _with_its_option(question)) for question in read.questions]
    if faults:
        raise RefusedError(faults)
    return read


def _with_its_option(question: Question) -> str:
    first, _, rest = question.key.partition(".")
    option = _OPTIONS.get(first) or _OPTIONS.get(rest.rpartition(".")[2])
    if first == "registers":
        answers = {
            f"{key}={why}": question.options[answer]
            for answer, changes in question.changes.items()
            for key, why in changes[first].items()
        }
        return f"{question.text} Give {option} {_either(answers)}."
    if option is None:
        return question.text
    if question.changes:
        return f"{question.text} Say so with {option}."
    return f"{question.text} Give {option} {_either(question.options)}."


def _either(options: Lookup[str, str]) -> str:
    return write_list([f"“{answer}” ({meaning})" for answer, meaning in options.items()], "or")


def _report(read: Readings, *, in_full: bool) -> None:
    offers = {offer.text: _with_its_option(offer) for offer in read.rows.offers}
    lines = [
        *dict.fromkeys(read.rows.notes),
        *(offers.get(text, text) for text in read.rows.warnings),
        *([f"{SWAPPED} --swap-days fixes that."] if read.looks_swapped else []),
    ]
    sys.stderr.writelines(f"{line}\n" for line in chain(lines, _problems(read.rows.problems(), in_full=in_full)))
    for outlier in outliers(read.frame, read.streams).head(_MOST_OUTLIERS).rows(named=True):
        sheet, row = read.rows.places.row(outlier["at"])
        amount = write_quantity(
            float(join_amount(outlier["digits"], outlier["decimals"])), read.streams[outlier["stream"]].unit
        )
        place = f"{read.rows.sheets[sheet]}, row {row}"
        print(f"{place}: outlier. {amount} is {outlier['times']:.0f} times the usual.", file=sys.stderr)


def _problems(problems: pl.DataFrame, *, in_full: bool) -> Iterator[str]:
    """Yield a line for each rejected or skipped cell or, if there are many, for the first problem of each kind."""
    shown = problems.select("file", "row", "column", "reason", "skipped", more=0)
    if len(problems) > MOST_LISTED and not in_full:
        kind = pl.col("reason").str.replace_all(VALUES, "")
        kinds = shown.lazy().with_row_index().group_by("column", "skipped", kind)
        firsts = (
            kinds.agg(pl.min("index"), more=pl.len() - 1).sort("index").head(MOST_LISTED).collect(engine="streaming")
        )
        shown = shown[firsts["index"]].with_columns(firsts["more"])
    for file, row, column, reason, skipped, more in shown.iter_rows():
        place = f"{file}, row {row}{f', column “{column}”' if column else ''}"
        yield str(Fault(place, f"{'skipped' if skipped else 'rejected'}. {reason}", more=more))
    if len(shown) < len(problems):
        yield f"These are the first of each kind, of {len(problems):,} problems. --all-problems lists them all."


def _write_rows(read: Readings) -> None:
    writer, streams = csv.writer(sys.stdout, lineterminator="\n"), read.streams
    has_products = bool(read.pick("product"))
    writer.writerow(["asset", "start", "end", "value", "unit", *(["product"] if has_products else [])])
    for position, start, end, digits, decimals in read.frame[
        "stream", "start", "end", "digits", "decimals"
    ].iter_rows():
        stream = streams[position]
        cells = [inert(stream.asset), start, end, f"{join_amount(digits, decimals):f}", stream.unit]
        writer.writerow([*cells, inert(stream.product)] if has_products else cells)

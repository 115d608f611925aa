"""`tonnetrace read`: the import's reader, with no database and no server."""

import argparse
import csv
import json
import sys
from collections.abc import Mapping as Lookup
from dataclasses import asdict
from pathlib import Path

from methodologies.project_file import Fault, RefusedError
from methodologies.trace.wording import write_list, write_quantity
from monitoring.amounts import join_amount
from monitoring.imports.reader.dates import SWAPPED
from monitoring.imports.reader.doubts import outliers
from monitoring.imports.reader.files import File
from monitoring.imports.reader.mapping import FILE_NAME, SKIP, Amount, Mapping, Pick
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.sheets import sheets_of
from monitoring.imports.reader.totals import totals_by
from monitoring.imports.reader.units import unit_named
from monitoring.inert import inert

REJECTED, REFUSED = 1, 2
_MOST_OUTLIERS = 20
_OPTIONS = {"dates": "--dates", "decimal_mark": "--decimal"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tonnetrace read",
        description="Read CSV, TSV, xlsx, xls or ods files as an import would. Prints the accepted rows as CSV, and "
        "the problems on standard error.",
        epilog="Exits with 0; with 1 where rows were rejected; with 2 where a file is unreadable or ambiguous.",
    )
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", type=Path)
    add("--asset", metavar="COL", required=True)
    add("--date", metavar="COL", help="the day, or a bill's first day; needed unless the date is in the file's name")
    add("--end", metavar="COL", help="a bill's last day")
    add("--value", metavar="COL", required=True)
    unit = parser.add_mutually_exclusive_group(required=True)
    unit.add_argument("--unit", metavar="UNIT")
    unit.add_argument("--unit-column", metavar="COL")
    add("--dates", choices=["dmy", "mdy", "ymd", "filename"], help="where the file cannot tell")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, where the file cannot tell")
    add("--label", metavar="TEXT=UNIT", action="append", default=[], help="such as GA=gal_us; EA= skips those rows")
    add("--swap-days", action="store_true", help="exchange day and month wherever the day is 12 or less")
    add("--encoding", help="of a text file that is not in UTF-8 or UTF-16")
    add("--json", action="store_true", help="print the counts and the totals instead of the rows")
    return parser


def _mapping(options: argparse.Namespace) -> Mapping:
    from_name = options.dates == "filename"
    if not (options.date or from_name):
        raise ValueError("Give --date, or --dates filename")
    columns = {"asset": options.asset, "date": FILE_NAME if from_name else options.date, "end": options.end}
    fields = {key: Pick(column=column) for key, column in columns.items() if column}
    if options.unit_column:
        labels = {text: unit or SKIP for text, _, unit in (each.partition("=") for each in options.label)}
        fields["unit"] = Pick(column=options.unit_column, labels=labels)
    return Mapping(
        fields=fields,
        amounts=[Amount(column=options.value, unit=options.unit and unit_named(options.unit))],
        dates=None if from_name else options.dates,
        decimal_mark=options.decimal,
        swap_days=options.swap_days,
        encoding=options.encoding,
    )


def read_command(arguments: list[str]) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    try:
        mapping = _mapping(options)
    except ValueError as reason:
        parser.error(str(reason))
    try:
        read = _read(options.files, mapping)
    except RefusedError as refusal:
        print(*refusal.faults, sep="\n", file=sys.stderr)
        return REFUSED

    counts = read.rows.counts()
    _report(read)
    if options.json:
        totals = totals_by(read.frame, read.streams, lambda stream: stream.unit)
        print(json.dumps(asdict(counts) | {"totals": {unit: float(total) for unit, (total, _) in totals.items()}}))
    else:
        _write_rows(read)
    return REJECTED if counts.rejected else 0


def _read(paths: list[Path], mapping: Mapping) -> Readings:
    try:
        read = Readings(sheets_of([File(path.name, path) for path in paths], mapping), mapping)
    except OSError as error:
        raise RefusedError([Fault(str(error.filename), f"It cannot be read: {error.strerror}.")]) from None
    faults = [Fault("", f"{each.text} Give {_OPTIONS[each.key]} {_either(each.options)}.") for each in read.questions]
    if faults:
        raise RefusedError(faults)
    return read


def _either(options: Lookup[str, str]) -> str:
    return write_list([f"“{answer}” ({meaning})" for answer, meaning in options.items()], "or")


def _report(read: Readings) -> None:
    lines = [
        *read.rows.notes,
        *read.rows.warnings,
        *([f"{SWAPPED} --swap-days mends that."] if read.looks_swapped else []),
    ]
    for file, row, column, reason, skipped in read.rows.problems()["file", "row", "column", "reason", "skipped"].rows():
        place = f"{file}, row {row}{f', column “{column}”' if column else ''}"
        lines.append(f"{place}: {'skipped' if skipped else 'rejected'}. {reason}")
    for each in outliers(read.frame, read.streams).head(_MOST_OUTLIERS).rows(named=True):
        sheet, row = read.rows.places.row(each["at"])
        amount = write_quantity(float(join_amount(each["digits"], each["decimals"])), read.streams[each["stream"]].unit)
        lines.append(f"{read.rows.sheets[sheet]}, row {row}: outlier. {amount} is {each['times']:.0f} times the usual.")
    sys.stderr.writelines(f"{line}\n" for line in lines)


def _write_rows(read: Readings) -> None:
    writer, streams = csv.writer(sys.stdout, lineterminator="\n"), read.streams
    writer.writerow(["asset", "start", "end", "value", "unit"])
    writer.writerows(
        [inert(streams[stream].asset), start, end, f"{join_amount(digits, decimals):f}", streams[stream].unit]
        for stream, start, end, digits, decimals in read.frame[
            "stream", "start", "end", "digits", "decimals"
        ].iter_rows()
    )

"""The commands that need no database and no server. Nothing here imports Django."""

import argparse
import json
import sys
from pathlib import Path

from methodologies.calculation import calculate
from methodologies.project_file import MAX_FILE_BYTES, Fault, FaultListing, RefusedError, json_schema, read_project
from methodologies.results import Result
from methodologies.summary import write_outline, write_summary

BLOCKED, REFUSED = 1, 2


def calculate_command(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tonnetrace calculate",
        description="Calculate a project file.",
        epilog="Exits with 0; with 1 where a period is blocked; with 2 where the file is refused.",
    )
    parser.add_argument("file", metavar="FILE", help="the project file, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--trace", action="store_true", help="add every figure, with where it came from")
    parser.add_argument(
        "--workbook", type=Path, metavar="OUT.xlsx", help="write a period's workbook, with live formulas"
    )
    parser.add_argument(
        "--report",
        type=Path,
        metavar="OUT.pdf",
        help="write a period's monitoring report: a Word file if the name ends in .docx, and otherwise a PDF",
    )
    parser.add_argument(
        "--period", type=int, metavar="N", help="for those two, counting from 1; unless stated, the last"
    )
    options = parser.parse_args(arguments)
    if options.period is not None and not (options.workbook or options.report):
        parser.error("--period needs --workbook or --report")
    paths = [Path(name).resolve() for name in (options.file, options.workbook, options.report) if name]
    if len(set(paths)) < len(paths):
        parser.error("each file needs a name of its own")

    try:
        result = calculate(read_project(_read(options.file)))
    except RefusedError as refusal:
        listing = FaultListing.of(refusal.faults)
        print(f"{options.file} is refused, with {listing.count}:", *listing.faults, sep="\n  ", file=sys.stderr)
        if listing.note:
            print(listing.note, file=sys.stderr)
        if options.json:
            print(json.dumps(listing.as_json(), indent=2))
        return REFUSED

    if options.json:
        print(json.dumps(result.as_json() | ({"trace": result.trace()} if options.trace else {}), indent=2))
    else:
        print(write_summary(result))
        if options.trace:
            print(f"\n{write_outline(result)}")
    status = _write_documents(result, options) if options.workbook or options.report else 0
    return status or (BLOCKED if result.blocked else 0)


def _write_documents(result: Result, options: argparse.Namespace) -> int:
    # These are slow to import, and most runs need neither.
    from monitoring.reports.contents.monitoring_report import write_monitoring_report
    from monitoring.reports.dossier import Dossier
    from monitoring.reports.pdf.fonts import font_warnings
    from monitoring.reports.typesetting import noting_missing_characters
    from monitoring.reports.workbook import write_workbook

    dossier = Dossier.of_file(result, options.period)
    for path, write in ((options.workbook, write_workbook), (options.report, write_monitoring_report)):
        if not path:
            continue
        try:
            with noting_missing_characters() as missing:
                write(dossier, path)
        except RefusedError as refusal:
            print(f"Nothing is written. {refusal.faults[0].message}", file=sys.stderr)
            is_known = options.period in (None, *(period.number for period in result.periods))
            return BLOCKED if is_known and result.periods else REFUSED
        except OSError as error:
            print(f"{path} cannot be written: {error.strerror}.", file=sys.stderr)
            return REFUSED
        for warning in font_warnings(missing):
            print(f"Warning about {path}: {warning}", file=sys.stderr)
    return 0


def schema_command(arguments: list[str]) -> int:
    argparse.ArgumentParser(prog="tonnetrace schema", description="Print the project file's JSON Schema.").parse_args(
        arguments
    )
    print(json.dumps(json_schema(), indent=2, ensure_ascii=False))
    return 0


def _read(name: str) -> bytes:
    """Return the bytes of a file, or of standard input for "-". Stop at one byte over the size limit."""
    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise RefusedError([Fault("file", f"It cannot be read: {error.strerror}.")]) from None

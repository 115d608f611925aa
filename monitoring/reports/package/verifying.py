"""Offline checks of a package: its files against their hashes, and its results against a new calculation."""

import codecs
import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import IO, Any

import polars as pl

from methodologies.calculation import calculate
from methodologies.project_file import MAX_FILE_BYTES, Fault, FaultListing, RefusedError, decode, read_project
from methodologies.results import HEADLINE, Result
from methodologies.trace.document import Json
from methodologies.trace.wording import write_number, write_quantity
from methodologies.version import code_version
from monitoring.reports.dossier import ListedReadingRows
from monitoring.reports.package import archive
from monitoring.reports.package.readings_table import CONTENT, ESTIMATED, PRODUCT, readings_table

MOST_LISTED = 20  # the most differences that are listed for one file
_MOST_HEADER_BYTES = 10_000


@dataclass
class Verdict:
    files: int
    differences: list[str]
    remarks: list[str] = field(default_factory=list)
    result: Result | None = None

    def add(self, faults: Sequence[Fault], write: Callable[[Fault], str]) -> None:
        listing = FaultListing.of(faults)
        self.differences += map(write, listing.faults)
        if listing.note:
            self.remarks.append(listing.note)


def verify(file: IO[bytes]) -> Verdict:
    """Check a package's hashes and recalculate its results. Raise `RefusedError` if the file is not a package."""
    package = archive.Package(file)
    manifest = package.manifest
    verdict = Verdict(len(manifest.files), [])
    verdict.add([*package.faults(), *_misnamed_evidence(manifest)], lambda fault: fault.full_message)
    if manifest.code_version != code_version():
        verdict.remarks.append(
            f"It was calculated by Tonnetrace {manifest.code_version}, and this is {code_version()}."
        )
    try:
        verdict.result = result = calculate(read_project(package.read(archive.PROJECT), archive.MAX_MEMBER_BYTES))
    except RefusedError as refused:
        verdict.add(refused.faults, lambda fault: f"{archive.PROJECT} cannot be calculated: {fault}")
        return verdict
    if result.fingerprint != manifest.fingerprint:
        verdict.differences.append(
            f"The inputs have the fingerprint {result.fingerprint}, and the manifest has {manifest.fingerprint}."
        )
    checks = {archive.RESULTS: _of_results, archive.TRACE: _of_trace, archive.READINGS: _of_readings}
    for name, check in checks.items():
        try:
            messages = check(package, result, verdict)
            verdict.differences += [f"{name}: {message}" for message in islice(messages, MOST_LISTED)]
            if more := sum(1 for _ in messages):
                verdict.differences.append(f"{name}: and {more:,} more.")
        except (
            RefusedError,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            ArithmeticError,
            RecursionError,
            pl.exceptions.PolarsError,
        ):
            verdict.differences.append(f"{name} cannot be read as what Tonnetrace wrote.")
    return verdict


def _misnamed_evidence(manifest: archive.Manifest) -> Iterator[Fault]:
    """Yield a fault for each file in `evidence/HASH/` whose hash in the manifest is not HASH.

    This catches someone who alters a file and updates the manifest to match: the project file still names the old hash.
    """
    for name in manifest.evidence:
        if name in manifest.files and not name.startswith(f"evidence/{manifest.files[name]}/"):
            yield Fault("package", f"{name} is not the file that the project names.", kind="misnamed")


def _room_for(fresh_bytes: float) -> int:
    """Return the size limit for unpacking a file from the zip, given the size of our recalculated copy of it."""
    return MAX_FILE_BYTES + 10 * round(fresh_bytes)


def _stored_json(package: archive.Package, name: str, fresh: Json) -> Any:
    most = _room_for(len(json.dumps(fresh)))
    return decode(package.read(name, most), most)[0]


def _differs(one: Any, other: Any) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return not math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return bool(one != other)


def _said(value: Any) -> str:
    if value is None:
        return "none"
    return write_number(value, 12) if isinstance(value, int | float) else str(value)


def _of_period(stored: Json, fresh: Json) -> Iterator[str]:
    pairs = [(f"period {fresh['number']}", stored, fresh, ["start", "end", "status", *HEADLINE])]
    years = zip_longest(stored["years"], fresh["years"], fillvalue=dict[str, Any]())
    pairs += [(f"period {fresh['number']}, {(old | new)['year']}", old, new, [*HEADLINE]) for old, new in years]
    for where, old, new, names in pairs:
        for name in (name for name in names if _differs(old.get(name), new.get(name))):
            yield f"{where}, {name}: it has {_said(old.get(name))}, and the inputs give {_said(new.get(name))}."


def _of_results(package: archive.Package, result: Result, verdict: Verdict) -> Iterator[str]:
    results = result.as_json()
    stored, fresh = _stored_json(package, archive.RESULTS, results)["periods"], results["periods"]
    if len(stored) != len(fresh):
        yield f"it has {len(stored)} periods, and the project file {len(fresh)}."
    for old, new in zip(stored, fresh, strict=False):
        messages, since = list(_of_period(old, new)), old.get("verified", {}).get("recalculated")
        if (
            messages
            and since
            and not any(_differs(since[name], new[name]) for name in ("status", "reductions", "claimable"))
        ):
            verdict.remarks.append(
                f"Period {new['number']} has the figures that were verified in version {old['verified']['revision']}, "
                f"which this package cannot prove: reductions of {_said(old['reductions'])} t. With later records they "
                f"are {_said(new['reductions'])} t, as it says. Its verification has a package of its own."
            )
        else:
            yield from messages


def _of_trace(package: archive.Package, result: Result, _: Verdict) -> Iterator[str]:
    """Yield a message for each figure that differs on recalculation: inputs first, since the rest follows from them."""
    trace = result.trace()
    stored, fresh = _stored_json(package, archive.TRACE, trace)["figures"], trace["figures"]
    both = stored | fresh

    def said(figure: Json | None) -> str:
        return write_quantity(figure["value"], figure["unit"], 12) if figure else "none"

    for key in sorted(both, key=lambda key: both[key]["kind"] == "calculated"):
        old, new = stored.get(key), fresh.get(key)
        if not (old and new) or old["unit"] != new["unit"] or _differs(old["value"], new["value"]):
            title = " · ".join(filter(None, (both[key]["label"], both[key]["subject"])))
            yield f"{title}: it has {said(old)}, and the inputs give {said(new)}."


def _with_optional_columns(readings: pl.DataFrame) -> pl.DataFrame:
    absent = (name for name in (ESTIMATED, PRODUCT) if name not in readings.columns)
    return readings.with_columns(pl.lit(None, pl.String).alias(name) for name in absent)


def _of_readings(package: archive.Package, result: Result, _: Verdict) -> Iterator[str]:
    fresh = readings_table(ListedReadingRows.of_file(result.project))
    content = package.read(archive.READINGS, _room_for(fresh.estimated_size()))
    if b"\n" not in content[:_MOST_HEADER_BYTES].lstrip(codecs.BOM_UTF8 + b"\r\n"):
        raise ValueError("The header is too long: each of its columns would take memory.")
    table = pl.scan_csv(content, infer_schema=False)
    if (count := table.select(pl.len()).collect().item()) != len(fresh):
        yield f"it has {count:,} readings, and the project file {len(fresh):,}."
        return
    stored, fresh = _with_optional_columns(table.collect()), _with_optional_columns(fresh)
    for name in (*CONTENT, ESTIMATED, PRODUCT):
        for index in stored[name].ne_missing(fresh[name]).arg_true():
            yield f"row {index + 2:,}, {name}: it has {stored[name][index]}, and the project file {fresh[name][index]}."

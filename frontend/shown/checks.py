"""Errors and warnings as the pages show them, with the ways to answer them, and the table of estimated readings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest

from frontend.addresses import address, mend_address
from frontend.shown.results import ShownPeriod
from frontend.shown.states import StatusBadge
from frontend.tables import Cell, Column, Table
from methodologies.common.checks import GAP
from methodologies.common.data_review.table import HISTORY
from methodologies.results import span_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_stated, write_unit

ANSWERED = StatusBadge("Answered", "good")


@dataclass(frozen=True)
class ShownCheck:
    period: ShownPeriod
    data: Json
    may_edit: bool
    files: Callable[[Any], list[tuple[str, str]]]

    @property
    def state(self) -> StatusBadge:
        if self.data.get("answered"):
            return ANSWERED
        return StatusBadge(self.data["severity"].capitalize(), self.data["severity"])

    @property
    def answers(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """Return each explanation that still applies to the warning, with the names and URLs of its evidence."""
        return [(answer["explanation"], self.files(answer["evidence"])) for answer in self.data.get("answers", ())]

    def actions(self) -> Iterator[tuple[str, str, bool]]:
        """Yield (label, URL, is_button) for each action offered beside the check, such as "Explain it"."""
        check, period, results = self.data, self.period, self.period.results
        which = {"period": period.number, "warning": check.get("key")}
        if self.may_edit and "key" in check and "verified" not in period.data and not check["answered"]:
            if wrong := check["wrong_unit"]:
                label = f"Change {write_unit(wrong['read_as'])} to {write_unit(wrong['meant'])}"
                yield label, address(results.project, "change-unit", **which), True
            elif check["can_fill"]:
                yield "Import the missing readings", address(results.project, "imports"), True
                yield "Fill the gap with an estimate", address(results.project, "fill-gaps", **which), True
            if check["severity"] == "warning":
                yield "Explain it", address(results.project, "explain", **which), True
        is_unfinished = check["code"] == GAP.code and check["end"] == period.data["end"] > (check["start"] or "")
        if self.may_edit and is_unfinished and period.number == len(results.periods):
            last_day = {"section": "periods", "field": f"{period.number - 1}.end"}
            yield "End the period earlier", mend_address(results.project, last_day), False
        if check.get("assets"):
            is_history = check["about"]["section"] == "readings" and (check["end"] or "9") < period.data["start"]
            shown = {"period": str(HISTORY)} if is_history else {}
            yield "Show in the table", results.address("data", **(which | shown)) + "#table", False
        if url := results.with_address(check)["url"]:
            if check["about"]["section"] == "readings":
                yield "Open the readings", url, False
            elif check["severity"] == "error" and self.may_edit:
                yield "Fix them all" if check.get("is_about_several") else "Fix it", url, True
            else:
                yield "Open the entry", url, False
        if "key" in check and (url := results.finding_url(period.number, warning=check["key"])):
            yield "Raise a finding", url, False


def estimated_table(request: HttpRequest, period: ShownPeriod) -> Table[Json] | None:
    def asset(reading: Json) -> Cell:
        if not reading["asset"]:
            return Cell("Whole project")
        return Cell(reading["asset"], period.results.address("asset", id=reading["asset"]))

    def quantity(reading: Json) -> Cell:
        return Cell(write_stated(reading["quantity"]), note=reading["fuel"] or reading["measure"])

    rows = period.data.get("estimated_readings", ())
    columns: list[Column[Json]] = [
        Column("asset", "Asset", asset),
        Column("days", "Days", lambda reading: Cell(span_of(reading).brief, value=reading["start"])),
        Column("reason", "Reason and method", lambda reading: Cell(reading["reason"]), minor=True),
        Column("quantity", "Quantity", quantity, numeric=True),
        Column("tonnes", "Tonnes", lambda reading: Cell.figure(reading["tonnes"]), numeric=True),
    ]
    total = [Cell("All"), Cell(""), Cell(""), Cell(""), Cell.figure(sum(row["tonnes"] or 0 for row in rows))]
    return Table(request, "estimated", "Estimated readings", columns, rows, total, size=10) if rows else None

"""The page of the monthly sheet, in which readings are typed by month."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.forms import Form
from django.http import HttpRequest, QueryDict

from frontend.addresses import address
from frontend.editing import EditConflict, EditView
from frontend.forms.entries.base import ProjectContext
from frontend.forms.grid import MonthlySheetForm
from frontend.shown.grid import MonthlySheet
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.project_file import RefusedError
from methodologies.trace.wording import sentence_case
from monitoring.models import Reading
from monitoring.readings.services import enter_readings
from projects.models import Change
from projects.services import ConflictError, locked

ASSETS_ON_A_PAGE = 100


def _name(series: ExpectedSeries) -> str:
    return f"Fuel {series.fuel}" if series.fuel else series.measure.capitalize()


@dataclass(frozen=True)
class _Selection:
    """The expected series, the year and the page of the monthly sheet that the URL asks for."""

    names: dict[str, str]  # the names of the measures and fuels on offer, by key
    of: str  # the key of the chosen measure or fuel
    plan: list[ExpectedSeries]
    asset: str | None
    years: list[int]
    year: int
    page: "Page[ExpectedSeries]"

    @classmethod
    def of_request(cls, asked: QueryDict, setting: ProjectContext) -> "_Selection | None":
        asset = asked.get("asset") or None
        offered = [series for series in setting.definition.plan if asset in (None, series.subject.id)]
        if not offered:
            return None
        names = {series.key: _name(series) for series in offered}
        streams = setting.project.streams.filter(**({"asset": asset} if asset else {}))
        read = set(streams.values_list("measure", "fuel").distinct())
        likeliest = next((series for series in offered if (series.measure, series.fuel) in read), offered[0])
        of = next((key for key in names if key == asked.get("of")), likeliest.key)
        plan = [series for series in offered if series.key == of]
        dues = [due for series in offered for due in series.due if due]
        first = min([setting.crediting.first, *(due.first for due in dues)]).year
        last = max([setting.crediting.first, *(due.last for due in dues)]).year
        years = list(range(first, min(last + 1, setting.crediting.last.year) + 1))
        year = next((year for year in years if str(year) == asked.get("year")), last)
        counting = (series for series in plan if asset or series.days & Span.year(year))
        rows = list({series.subject.id: series for series in counting}.values())
        return cls(names, of, plan, asset, years, year, Paginator(rows, ASSETS_ON_A_PAGE).get_page(asked.get("page")))

    @property
    def wanted(self) -> list[tuple[ExpectedSeries, int]]:
        years = self.years if self.asset else [self.year]
        return [(series, year) for series in self.page for year in years if series.days & Span.year(year)]


class GridPage(EditView):
    template = "grid.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().dispatch(request, *args, **kwargs)
        except _NothingToReadError:
            return self.page("grid_empty.html", tab="readings")

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> MonthlySheetForm:
        asked = self.request.GET.copy()  # The URL's defaults can shift, so a posted form names its measure and year.
        asked.update({name: typed.get(name, "") for name in ("of", "year") if typed and name in typed})
        selection = _Selection.of_request(asked, setting)
        if selection is None:
            raise _NothingToReadError
        self.selection = selection
        grid = MonthlySheet(setting, selection.wanted, selection.plan, with_new_rows="more" in self.request.GET)
        return MonthlySheetForm(setting, grid, typed)

    def _link(self, **changes: Any) -> str:
        selection = self.selection
        usual = {"of": selection.of, "asset": selection.asset, "year": None if selection.asset else selection.year}
        return address(self.project, "grid", **usual | changes)

    def title(self, form: MonthlySheetForm) -> str:
        selection = self.selection
        scope = sentence_case(selection.plan[0].subject.title) if selection.asset else selection.year
        return f"{selection.names[selection.of]}, {scope}"

    def context(self, form: MonthlySheetForm, setting: ProjectContext) -> dict[str, Any]:
        selection, link = self.selection, self._link
        pages = selection.page.paginator.page_range
        series = {"asset": selection.asset, "measure": form.grid.measure.value, "fuel": form.grid.fuel}
        return {
            "tab": "readings",
            "selection": selection,
            "add_url": address(self.project, "new-reading", **series),
            "measures": [(name, link(of=key), key == selection.of) for key, name in selection.names.items()],
            "years": []
            if selection.asset
            else [(year, link(year=year), year == selection.year) for year in selection.years],
            "pages": [(number, link(page=number), number == selection.page.number) for number in pages]
            if len(pages) > 1
            else [],
            "all_assets": link(asset=None),
            "more_rows": selection.asset and "more" not in self.request.GET and link(more="rows"),
            "has_products": form.grid.measure is Measure.OUTPUT,
            "months": [month.first for month in Span.year(selection.year).months()],
        }

    def save(self, form: MonthlySheetForm, setting: ProjectContext) -> tuple[Change | None, str]:
        entered = form.entered()
        self._names = list(entered)
        with locked(actor=self.actor, project=self.project):
            self._require_unchanged(form, setting.project.revision)
            reason = form.cleaned_data["reason"] or ""
            stored = enter_readings(
                actor=self.actor, project=self.project, entered=list(entered.values()), reason=reason
            )
        return stored.change, self._link(page=self.request.GET.get("page"))

    def resume(self, typed: QueryDict, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        form = self.build(self.setting(typed.get("seen")), typed)
        form.is_valid()
        return self.reconcile(form, now)

    def _require_unchanged(self, form: MonthlySheetForm, seen: int) -> None:
        """Raise `ConflictError` if a cell that the user edited has gained a reading since the revision `seen`.

        Saving the user's amount on top of that reading would count it twice.
        """
        cells = [cell for _, cell in form.changed()]
        since = Reading.objects.came(self.project, seen, self.project.revision).select_related("stream")
        for reading in since.filter(stream__measure=form.grid.measure.value, stream__fuel=form.grid.fuel):
            if any(cell.row.series.subject.id == reading.stream.asset and cell.span & reading.span for cell in cells):
                raise ConflictError(self.project.changes.get(revision=reading.added_in))

    def refuse(self, form: MonthlySheetForm, refused: RefusedError) -> None:
        for fault in refused.faults:
            form.add_error(self._names[int(fault.location[0])] if fault.location else None, fault.message)

    def reconcile(self, form: MonthlySheetForm, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        fresh, my_texts = self.build(now, None), form.typed_over()
        typed = QueryDict(mutable=True)
        typed.update({name: cell.text for name, cell in fresh.cells.items()})
        for name in ("unit", "meter", "product", "reason", "decimal_mark"):
            typed[name] = form.data.get(name, "")
        clashes = []
        for name, text in my_texts.items():
            was = form.cells[name]
            unit, place = form.unit_and_place(was)
            alike = [cell for row in fresh.grid.rows for cell in row.cells if cell.position == was.position]
            fitting = (other for other in alike if other.is_open and other.row.takes(unit, place))
            if cell := next(fitting, None):
                typed[cell.name] = text
            if cell is None or cell.text != was.text:
                their_text = ", ".join(
                    f"{other.text} {other.row.unit}" for other in ([cell] if cell else alike) if other.text
                )
                clashes.append(
                    EditConflict(was.label, was.text and f"{was.text} {unit}", their_text, text and f"{text} {unit}")
                )
        return self.build(now, typed), clashes


class _NothingToReadError(Exception):
    """Raised when no readings are expected: the project has no asset yet, or not the one in the URL."""

"""The page of the monthly grid, in which readings are typed by month."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.forms import Form
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.template.loader import render_to_string

from frontend.addresses import address
from frontend.editing import EditConflict, EditView, unchecked
from frontend.forms.entries.base import ProjectContext
from frontend.forms.grid import MonthlySheetForm
from frontend.forms.pasting import Pasted, paste
from frontend.shown.grid import MonthlySheet, measure_name
from frontend.shown.grid_layout import MonthlyGrid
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
TOGETHER = "all"  # in place of a measure's key, for all of the measures in one grid
_ASSETS_TOGETHER = 50  # each then has several rows, and a request may have only so many fields


@dataclass(frozen=True)
class _Selection:
    """The expected series, the year and the page of the monthly grid that the URL asks for."""

    names: dict[str, str]  # the names of the measures and fuels on offer, by key
    of: str  # the key of the chosen measure or fuel, or `TOGETHER`
    plan: list[ExpectedSeries]
    asset: str | None
    years: list[int]
    year: int
    page: "Page[str]"  # the ids of its assets

    @classmethod
    def of_request(cls, asked: QueryDict, setting: ProjectContext) -> "_Selection | None":
        asset = asked.get("asset") or None
        offered = [series for series in setting.definition.plan if asset in (None, series.subject.id)]
        if not offered:
            return None
        names = {series.key: measure_name(series) for series in offered}
        for series in offered:  # one measure may be a distance for some vehicles, and passenger-km for others
            if names[series.key] != measure_name(series):
                names[series.key] = series.measure.capitalize()
        if len(names) > 1:
            names = {TOGETHER: "All together"} | names
        of = next((key for key in names if key == asked.get("of")), next(iter(names)))
        plan = [series for series in offered if of in (TOGETHER, series.key)]
        dues = [due for series in offered for due in series.due if due]
        first = min([setting.crediting.first, *(due.first for due in dues)]).year
        last = max([setting.crediting.first, *(due.last for due in dues)]).year
        years = list(range(first, min(last + 1, setting.crediting.last.year) + 1))
        year = next((year for year in years if str(year) == asked.get("year")), last)
        assets = list(dict.fromkeys(series.subject.id for series in plan if asset or series.days & Span.year(year)))
        pages = Paginator(assets, _ASSETS_TOGETHER if of == TOGETHER else ASSETS_ON_A_PAGE)
        return cls(names, of, plan, asset, years, year, pages.get_page(asked.get("page")))

    def grid(self, setting: ProjectContext, *, with_new_rows: bool) -> MonthlyGrid:
        years, assets, sheets = self.years if self.asset else [self.year], list(self.page), []
        for key in dict.fromkeys(series.key for series in self.plan):
            plan = [series for series in self.plan if series.key == key]
            by_asset = {series.subject.id: series for series in plan}
            shown = [by_asset[asset] for asset in assets if asset in by_asset]
            wanted = [(series, year) for series in shown for year in years if series.days & Span.year(year)]
            sheets.append(
                MonthlySheet(setting, wanted, plan, with_new_rows=with_new_rows, is_among_others=self.of == TOGETHER)
            )
        return MonthlyGrid(sheets, None if self.asset else assets)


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
        return MonthlySheetForm(setting, selection.grid(setting, with_new_rows="more" in self.request.GET), typed)

    def post(self, request: HttpRequest) -> HttpResponse:
        """Save the grid or, without saving, place a pasted block or add up what is typed.

        A block that is still in the box when Save is pressed is placed and shown first, so that it is not lost.
        """
        action, text = request.POST.get("action"), request.POST.get("pasted", "")
        if action not in ("paste", "totals") and not text.strip():
            return super().post(request)
        setting = self.setting(request.POST.get("seen"))
        form = self.build(setting, request.POST)
        pasted = Pasted(problems=["There was nothing to paste. Copy cells in your spreadsheet, and paste them here."])
        at = next((cell for cell in form.grid.cells() if cell.name == request.POST.get("pasted_at")), None)
        if at and text.strip():
            assets = (series.subject for series in setting.definition.plan)
            pasted = paste(form.grid, text, at, form.unit_of, assets, has_cursor="at_cursor" in request.POST)
            typed = request.POST.copy()
            for name, value in pasted.texts.items():
                typed[name] = value
            form = MonthlySheetForm(setting, form.grid, typed)
        if request.headers.get("Accept") != "application/json":
            return self.show(unchecked(form), setting, pasted=pasted, unplaced="" if pasted.texts else text)
        of_months = render_to_string("grid_totals.html", {"form": form})
        reply = {"texts": pasted.texts, "report": pasted.report, "tone": pasted.tone}
        return JsonResponse(reply | {"of_rows": form.totals.of_rows, "of_months": of_months})

    def _link(self, **changes: Any) -> str:
        selection = self.selection
        usual = {"of": selection.of, "asset": selection.asset, "year": None if selection.asset else selection.year}
        return address(self.project, "grid", **usual | changes, next=self.onward(""))

    def title(self, form: MonthlySheetForm) -> str:
        selection = self.selection
        scope = sentence_case(selection.plan[0].subject.title) if selection.asset else selection.year
        return f"{'Readings' if selection.of == TOGETHER else selection.names[selection.of]}, {scope}"

    def context(self, form: MonthlySheetForm, setting: ProjectContext) -> dict[str, Any]:
        selection, link = self.selection, self._link
        pages = selection.page.paginator.page_range
        first = selection.plan[0]
        series = {} if form.grid.is_combined else {"measure": first.measure.value, "fuel": first.fuel}
        offers_rows = not (form.grid.is_combined or "more" in self.request.GET)
        return {
            "tab": "readings",
            "selection": selection,
            "add_url": address(self.project, "new-reading", asset=selection.asset, **series),
            "measures": [(name, link(of=key), key == selection.of) for key, name in selection.names.items()],
            "years": []
            if selection.asset
            else [(year, link(year=year), year == selection.year) for year in selection.years],
            "pages": [(number, link(page=number), number == selection.page.number) for number in pages]
            if len(pages) > 1
            else [],
            "all_assets": link(asset=None),
            "more_rows": selection.asset and offers_rows and link(more="rows"),
            "has_products": first.measure is Measure.OUTPUT,
            "back": self.onward(""),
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
        return stored.change, self.onward(self._link(page=self.request.GET.get("page")))

    def resume(self, typed: QueryDict, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        form = self.build(self.setting(typed.get("seen")), typed)
        form.is_valid()
        return self.reconcile(form, now)

    def _require_unchanged(self, form: MonthlySheetForm, seen: int) -> None:
        """Raise `ConflictError` if a cell that the user edited has gained a reading since the revision `seen`.

        Saving the user's amount on top of that reading would count it twice.
        """
        edited = defaultdict(list)
        for _, cell in form.changed():
            series = cell.row.series
            edited[series.subject.id, series.measure.value, series.fuel].append(cell.span)
        since = Reading.objects.came(self.project, seen, self.project.revision).select_related("stream")
        for reading in since.filter(stream__asset__in={asset for asset, _, _ in edited}):
            stream = reading.stream
            if any(span & reading.span for span in edited.get((stream.asset, stream.measure, stream.fuel), ())):
                raise ConflictError(self.project.changes.get(revision=reading.added_in))

    def refuse(self, form: MonthlySheetForm, refused: RefusedError) -> None:
        for fault in refused.faults:
            form.add_error(self._names[int(fault.location[0])] if fault.location else None, fault.message)

    def reconcile(self, form: MonthlySheetForm, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        fresh, my_texts = self.build(now, None), form.typed_over()
        typed = QueryDict(mutable=True)
        typed.update({name: cell.text for name, cell in fresh.cells.items()})
        typed.update({field.name: field.initial or "" for field in fresh.fields_of_new_rows()})
        for name in (*(field.name for field in form.fields_of_new_rows()), "reason", "decimal_mark"):
            typed[name] = form.data.get(name, "")
        by_position = defaultdict(list)
        for other in fresh.grid.cells():
            by_position[other.position].append(other)
        clashes = []
        for name, text in my_texts.items():
            was = form.cells[name]
            unit, place = form.unit_and_place(was)
            alike = by_position[was.position]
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

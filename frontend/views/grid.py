"""The grid of readings by month."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.forms import Form
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from frontend.addresses import address
from frontend.editing import Clash, EditView, announce
from frontend.forms.entries.base import Setting
from frontend.forms.grid import GridForm
from frontend.grid import Grid
from methodologies.common.days import Span
from methodologies.common.plan import Series
from methodologies.project_file import RefusedError
from methodologies.trace.wording import sentence_case
from monitoring.models import Reading
from monitoring.readings import enter_readings
from projects.services import ConflictError, locked

ASSETS_ON_A_PAGE = 150


def _name(series: Series) -> str:
    return f"Fuel {series.fuel}" if series.fuel else series.measure.capitalize()


@dataclass(frozen=True)
class _Selection:
    """Which part of the monitoring plan the address asks for."""

    names: dict[str, str]  # of the measures and fuels on offer, by key
    of: str
    plan: list[Series]
    asset: str | None
    years: list[int]
    year: int
    page: "Page[Series]"

    @classmethod
    def of_request(cls, asked: QueryDict, setting: Setting) -> "_Selection | None":
        asset = asked.get("asset") or None
        offered = [series for series in setting.plan if asset in (None, series.subject.id)]
        if not offered:
            return None
        names = {series.key: _name(series) for series in offered}
        read = set(setting.project.streams.filter(**({"asset": asset} if asset else {})).values_list("measure", "fuel"))
        likeliest = next((series for series in offered if (series.measure, series.fuel) in read), offered[0])
        of = next((key for key in names if key == asked.get("of")), likeliest.key)
        plan = [series for series in offered if series.key == of]
        dues = [due for series in offered for due in series.due if due]
        first = min([setting.crediting.first, *(due.first for due in dues)]).year
        last = max([setting.crediting.first, *(due.last for due in dues)]).year
        years = list(range(first, min(last + 1, setting.crediting.last.year) + 1))
        year = next((each for each in years if str(each) == asked.get("year")), last)
        counting = (series for series in plan if asset or series.days & Span.year(year))
        rows = list({series.subject.id: series for series in counting}.values())
        return cls(names, of, plan, asset, years, year, Paginator(rows, ASSETS_ON_A_PAGE).get_page(asked.get("page")))

    @property
    def wanted(self) -> list[tuple[Series, int]]:
        years = self.years if self.asset else [self.year]
        return [(series, year) for series in self.page for year in years if series.days & Span.year(year)]


class GridPage(EditView):
    template = "grid.html"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().dispatch(request, *args, **kwargs)
        except _NothingToReadError:
            return self.page("grid_empty.html", tab="readings")

    def build(self, setting: Setting, typed: QueryDict | None) -> GridForm:
        selection = _Selection.of_request(self.request.GET, setting)
        if selection is None:
            raise _NothingToReadError
        self.selection = selection
        return GridForm(
            setting, Grid(self.project, setting.definition.revision, selection.wanted, selection.plan), typed
        )

    def title(self, form: GridForm) -> str:
        selection = self.selection
        scope = sentence_case(selection.plan[0].subject.title) if selection.asset else selection.year
        return f"{selection.names[selection.of]}, {scope}"

    def context(self, form: GridForm, setting: Setting) -> dict[str, Any]:
        selection = self.selection

        def link(**changes: Any) -> str:
            usual = {"of": selection.of, "asset": selection.asset, "year": None if selection.asset else selection.year}
            return address(self.project, "grid", **usual | changes)

        pages = selection.page.paginator.page_range
        return {
            "tab": "readings",
            "selection": selection,
            "measures": [(name, link(of=key), key == selection.of) for key, name in selection.names.items()],
            "years": []
            if selection.asset
            else [(year, link(year=year), year == selection.year) for year in selection.years],
            "pages": [(each, link(page=each), each == selection.page.number) for each in pages]
            if len(pages) > 1
            else [],
            "all_assets": link(asset=None),
            "months": [month.first for month in Span.year(selection.year).months()],
        }

    def save(self, form: GridForm, setting: Setting) -> HttpResponse:
        entered = form.entered()
        self._names = list(entered)
        with locked(actor=self.actor, project=self.project):
            self._require_unchanged(form, setting.definition.revision)
            reason = form.cleaned_data["reason"] or ""
            stored = enter_readings(
                actor=self.actor, project=self.project, entered=list(entered.values()), reason=reason
            )
        announce(self.request, stored.change)
        return redirect(self.request.get_full_path())

    def _require_unchanged(self, form: GridForm, seen: int) -> None:
        """Someone else may have filled the same empty cell, which would then count twice."""
        cells = [cell for _, cell in form.changed()]
        since = Reading.objects.came(self.project, seen, self.project.revision).select_related("stream")
        for reading in since.filter(stream__measure=form.grid.measure.value, stream__fuel=form.grid.fuel):
            if any(cell.row.series.subject.id == reading.stream.asset and cell.span & reading.span for cell in cells):
                raise ConflictError(self.project.changes.get(revision=reading.added_in))

    def refuse(self, form: GridForm, refused: RefusedError) -> None:
        for fault in refused.faults:
            form.add_error(self._names[int(fault.location[0])] if fault.location else None, fault.message)

    def reconcile(self, form: GridForm, now: Setting) -> tuple[Form | None, list[Clash]]:
        fresh, mine = self.build(now, None), form.typed_over()
        present = {cell.name: cell for row in fresh.grid.rows for cell in row.cells}
        typed = QueryDict(mutable=True)
        typed.update({name: cell.text for name, cell in fresh.cells.items()})
        typed.update({name: form.data.get(name, "") for name in ("unit", "meter", "reason", "decimal_mark")})
        clashes = []
        for name, text in mine.items():
            was, cell = form.cells[name], present.get(name)
            own_unit = was.row.unit or form.cleaned_data.get("unit", "")
            fits = (
                cell is not None
                and cell.is_open
                and cell.row.unit in ("", own_unit)
                and (was.row.place == cell.row.place)
            )
            if fits:
                typed[name] = text
            if not fits or (cell and cell.text != was.text):
                theirs = f"{cell.text} {cell.row.unit}" if cell and cell.text else ""
                clashes.append(
                    Clash(was.label, was.text and f"{was.text} {own_unit}", theirs, text and f"{text} {own_unit}")
                )
        return self.build(now, typed), clashes


class _NothingToReadError(Exception):
    """The project has no asset yet, or not the one in the address."""

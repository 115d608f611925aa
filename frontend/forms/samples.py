from collections.abc import Iterator, Mapping

from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.fields import Choice
from frontend.forms.numbers import Whole
from methodologies.common.sampling import SMALLEST, suggested_size
from methodologies.trace.document import Json


class DrawForm(DocumentForm):
    """A form that asks for the year and size of a group's random sample. `populations` is its vehicle count by year."""

    def __init__(self, populations: Mapping[int, int], group: Json, typed: QueryDict | None) -> None:
        self._populations, self._drawn = populations, group.get("samples", {})
        super().__init__({}, typed)

    def _option(self, year: int, count: int) -> str:
        again = ", and drawn before" if str(year) in self._drawn else ""
        return f"{year}: {suggested_size(count):,} of {count:,} suggested{again}"

    def groups(self) -> Iterator[Group]:
        years = {year: self._option(year, count) for year, count in self._populations.items() if count >= SMALLEST}
        hint = "The suggestion reaches 10% precision at 90% confidence, if the vehicles vary by half of their mean."
        note = "" if years else f"The group needs at least {SMALLEST} vehicles in service first."
        yield Group(
            "", {"year": Choice("Year", years, needed=True), "size": Whole("Another size", hint, unit="vehicles")}, note
        )

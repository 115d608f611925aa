"""The forms with which a verifier draws samples, and enters the values that the evidence shows."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import (
    MaxValueValidator,
    MinValueValidator,
)
from django.http import QueryDict

from frontend.forms.document import Group
from frontend.forms.fields import Field, Tick
from frontend.forms.numbers import Number, Whole
from frontend.forms.reviews import ReviewForm, prose_field
from methodologies.trace.wording import write_unit
from monitoring.models import Reading
from monitoring.review.projection import MOST_ISOLATED
from monitoring.review.samples import LARGEST_SAMPLE
from monitoring.review.targets import PERCENT, of_reading


class Amount(Number):
    """A number field whose cleaned value is text with its unit, so that no digit is lost."""

    def __init__(self, label: str, hint: str, unit: str, typed: str, **more: Any) -> None:
        self._unit_name = unit
        number, _, typed_unit = typed.replace(PERCENT, f" {PERCENT}").replace("  ", " ").partition(" ")
        super().__init__(label, hint, unit=write_unit(unit), initial=number if typed_unit == unit else "", **more)

    def stored(self, number: Decimal) -> str:
        return f"{number:f} {self._unit_name}".strip()


class FoundForm(ReviewForm):
    """The form in which a verifier enters the value that the evidence shows. `isolated` asks about a difference too."""

    def __init__(
        self, unit: str, found: str, typed: QueryDict | None, isolated: str | None = None, *, is_set: bool = False
    ) -> None:
        label, hint = (
            "Value found",
            "What the evidence says. A difference counts until it is corrected or checked again.",
        )
        if is_set:
            label, hint = "Correction still needed", "Enter 0 if you have checked them again, and they are right."
        self._fields: dict[str, Field] = {"found": Amount(label, hint, unit, found, needed=True)}
        if isolated is not None:
            hint = (
                "Only if you have shown that its cause cannot have affected other readings. It is then not projected, "
                f"unless more than {MOST_ISOLATED} sampled readings of this kind differ in the same direction."
            )
            self._fields["isolated"] = prose_field("Why this difference is isolated", hint, initial=isolated)
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        yield Group("", self._fields)

    @property
    def found(self) -> str:
        return str(self.cleaned_data["found"])


class SampleForm(ReviewForm):
    def groups(self) -> Iterator[Group]:
        def between(lowest: int, highest: int) -> list[Any]:
            return [MinValueValidator(lowest), MaxValueValidator(highest)]

        sizes = between(1, LARGEST_SAMPLE)
        fields = {
            "size": Whole("Readings to draw", f"Up to {LARGEST_SAMPLE}.", needed=True, initial="20", validators=sizes),
            "seed": Whole("Seed", "Leave it empty for a random one.", validators=between(0, 2**53 - 1)),
        }
        yield Group("", fields, style="columns")


class SampleValuesForm(ReviewForm):
    """The form in which a verifier compares many sampled readings with their evidence at once."""

    def __init__(self, readings: Sequence[Reading], typed: QueryDict | None) -> None:
        self._readings = readings
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        fields: dict[tuple[str, int], Field] = {}
        for reading in self._readings:
            title = of_reading(reading).title
            fields["agrees", reading.number] = Tick(f"{title} agrees with its evidence")
            fields["found", reading.number] = Amount(f"Value found for {title}", "", reading.stream.unit, "")
        yield Group("", fields)

    def rows(self) -> Iterator[tuple[Reading, forms.BoundField, forms.BoundField]]:
        """Yield each reading with its tick and its field for another value."""
        for reading in self._readings:
            yield reading, self[f"agrees-{reading.number}"], self[f"found-{reading.number}"]

    def clean(self) -> None:
        for reading, agrees, found in self.rows():
            value = self.cleaned_data.get(found.name)
            if value and value.startswith("-"):
                self.add_error(found.name, "A reading cannot be negative.")
            elif value and self.cleaned_data.get(agrees.name) and Decimal(value.split()[0]) != reading.amount:
                self.add_error(
                    found.name, "It is ticked as agreeing, but this is another value. Remove one of the two."
                )

    def found(self) -> dict[str, str]:
        """Return the value in the evidence for each reading that was ticked or given one, by its key as a target."""
        values = {}
        for reading, agrees, found in self.rows():
            if self.cleaned_data[found.name] or self.cleaned_data[agrees.name]:
                values[f"reading:{reading.number}"] = self.cleaned_data[found.name] or reading.quantity
        return values

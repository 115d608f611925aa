"""The forms with which a verifier raises a finding, and both sides write in its thread."""

from collections.abc import Iterator
from datetime import date

from django import forms
from django.core.validators import MaxLengthValidator, ProhibitNullCharactersValidator
from django.db.models import Exists, OuterRef
from django.http import QueryDict

from frontend.forms.checking import Amount
from frontend.forms.document import Group
from frontend.forms.fields import Choice, Day, Field, Lines, Text
from frontend.forms.numbers import Quantity
from frontend.forms.reviews import ReviewForm, prose_field
from methodologies.common.inputs.fields import Measured
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.common.readings.totals import Stream, describe
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.models import Finding
from monitoring.review.reading_sets import MOST_ASSETS, ReadingSet
from monitoring.review.targets import PERCENT
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.evidence import KINDS, SUFFIXES


class _Files(forms.FileInput):
    allow_multiple_selected = True


def _files() -> Field:
    """Return the field for attachments. The view takes the files from the request, not from the cleaned data."""
    return Field("Attachments", f"{KINDS}.", widget=_Files({"accept": ",".join(SUFFIXES)}))


class FindingForm(ReviewForm):
    """The form for a finding on one target. `unit` is that of the target's value, or None if it has none."""

    def __init__(self, unit: str | None, proposed: str, typed: QueryDict | None) -> None:
        self._unit, self._proposed = unit, proposed
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        kinds = {kind.value: f"{kind.label} ({kind.value})" for kind in Finding.Kind}
        hint = "An open CAR or CL prevents a positive opinion. A FAR goes on to the next verification."
        fields: dict[str, Field] = {
            "kind": Choice("Kind", kinds, hint, needed=True),
            "title": Text(
                "Title", needed=True, validators=[ProhibitNullCharactersValidator(), MaxLengthValidator(200)]
            ),
            "text": prose_field("What you found, and what you ask for", needed=True),
        }
        if self._unit is not None:
            fields["proposed"] = Amount(
                "Correction needed" if self._unit == PERCENT else "The right value",
                "Its effect in tonnes is then calculated.",
                self._unit,
                self._proposed,
            )
        yield Group("", fields | {"files": _files()})

    def stated(self) -> Json:
        """Return the arguments that the form gives to `raise_finding`."""
        return {key: value for key in ("kind", "title", "text", "proposed") if (value := self.cleaned_data.get(key))}


class ReadingsFindingForm(FindingForm):
    """The form for a finding on many readings or, with `is_missing`, on readings that the submission lacks."""

    def __init__(self, frozen: SubmissionSnapshot, suggested: ReadingSet, typed: QueryDict | None) -> None:
        self._suggested, self._is_missing = suggested, suggested.is_missing
        self._meters = [meter.id for meter in frozen.definition.validated().meters]
        self._kinds = _kinds_of_reading(frozen, self._is_missing)
        super().__init__(None, "", typed)

    def groups(self) -> Iterator[Group]:
        suggested, plain = self._suggested, [ProhibitNullCharactersValidator()]
        kinds = {key: sentence_case(describe(kind)) for key, kind in self._kinds.items()}
        matching = [
            key
            for key, kind in self._kinds.items()
            if suggested.has(kind._replace(asset=suggested.stream.asset, meter=suggested.meter))
        ]
        fields: dict[str, Field | Group] = {
            "series": Choice("Kind of reading", kinds, needed=True, initial=matching[0] if len(matching) == 1 else None)
        }
        if self._is_missing:
            hint = "Its id. Leave it empty for the whole project."
            fields["assets"] = Text("Asset", hint, initial=suggested.stream.asset, validators=plain)
        else:
            hint = f"Their ids, one on each line, up to {MOST_ASSETS}. Leave it empty for all."
            fields["assets"] = Lines("Assets", hint, initial="\n".join(suggested.assets), validators=plain)
            if self._meters:
                meters = {meter: meter for meter in self._meters}
                fields["meter"] = Choice("Meter", meters, empty="Any", initial=suggested.meter)
        days = {
            "start": Day("First day", needed=True, initial=str(suggested.start)),
            "end": Day("Last day", needed=True, initial=str(suggested.end)),
        }
        fields |= {"days": Group("", days, style="columns"), "proposed": self._change()}
        yield Group("What is missing" if self._is_missing else "Which readings", fields)
        for group in super().groups():
            yield Group("The finding", group.items)

    def _change(self) -> Field:
        if not self._is_missing:
            hint = "Such as 10 if they should be 10% higher, or −5. Its effect in tonnes is then calculated."
            return Amount("Correction needed", hint, PERCENT, "")
        dimensions = {of: None for kind in self._kinds.values() for of in QUANTITIES[Measure(kind.measure)].of}
        hint = "For all these days together. Its effect in tonnes is then calculated."
        return Quantity(
            "Amount that is missing", Measured(tuple(dimensions), "900 kg"), hint, usual=self._suggested.unit
        )

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        kind, assets = self._kinds[data["series"]], data["assets"] or []
        readings = ReadingSet(
            start=date.fromisoformat(data["start"]),
            end=date.fromisoformat(data["end"]),
            measure=kind.measure,
            assets=(assets,) if isinstance(assets, str) else tuple(assets),
            fuel=kind.fuel,
            gas=kind.gas,
            product=kind.product,
            meter=data.get("meter") or "",
        )
        try:
            self._target = (readings.as_missing(data["proposed"]) if self._is_missing else readings).key
        except ValueError as reason:
            self.add_error("proposed", str(reason))

    def stated(self) -> Json:
        return super().stated() | {"target": self._target}


def _kinds_of_reading(frozen: SubmissionSnapshot, is_missing: bool) -> dict[str, Stream]:
    """Return the kinds of reading to choose from, by a key: those submitted, or any that can be missing."""
    names = ("measure", "fuel", "gas", "product")
    submitted = frozen.project.streams.filter(Exists(frozen.readings().filter(stream=OuterRef("pk"))))
    kinds = set(submitted.values_list(*names))
    if is_missing:
        source = frozen.definition.validated()
        measures = set(source.reading_type().measures) - {Measure.FUEL, Measure.REFRIGERANT}
        kinds |= {(measure.value, "", "", "") for measure in measures}
        kinds |= {(Measure.FUEL.value, fuel.id, "", "") for fuel in source.fuels}
        kinds -= {(Measure.ODOMETER.value, "", "", "")}
    return {
        ".".join(filter(None, (measure, fuel, gas, product))): Stream("", measure, fuel, gas, "", "", "", product)
        for measure, fuel, gas, product in sorted(kinds)
    }


class MessageForm(ReviewForm):
    def groups(self) -> Iterator[Group]:
        yield Group("", {"text": prose_field("Your message", needed=True), "files": _files()})

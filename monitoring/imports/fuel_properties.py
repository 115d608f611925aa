"""Calorific values, CO₂ factors and densities beside fuel readings. Readings cannot hold them, but deliveries can."""

from collections.abc import Iterator

from methodologies.common.inputs.readings import Measure
from methodologies.trace.document import Json
from methodologies.trace.units import ENERGY, VOLUME, unit
from methodologies.trace.wording import write_list
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.fuels import names_fuel, property_in
from monitoring.imports.reader.across import is_total
from monitoring.imports.reader.mapping import Answer, Question
from monitoring.imports.reader.numbers import is_amount
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.units import scaled_unit_in, unit_in
from monitoring.imports.reader.unread import unread_columns
from monitoring.imports.reader.words import says

_NOUNS = {"ncv": "calorific value", "ef": "CO₂ factor", "density": "density"}
_GROSS = ("gcv", "hhv", "gross", "higher", "brennwert")
_SAMPLED = 50


class UnreadProperties:
    """The unread columns that have a property of a fuel whose readings need it, and that no deliveries have either."""

    def __init__(self, read: Readings, kind: ImportKind) -> None:
        self._read, self._aliases = read, kind.targets["fuel"].aliases
        self._fuels, self._unread = kind.definition.validated().fuel, unread_columns(read)
        self._columns: dict[str, tuple[str, list[str]]] = {}  # by heading: the property's key, and the fuels' ids
        for column in self._unread:
            key = property_in(column)
            if key and any(map(is_amount, read.rows.text(column).unique().head(_SAMPLED))):
                named = self._named_in(column) or self._aliases
                if fuels := [
                    fuel for fuel in self._needing(key) if fuel in named and not self._is_delivered(fuel, key)
                ]:
                    self._columns[column] = key, fuels

    def _named_in(self, column: str) -> list[str]:
        return [fuel for fuel, names in self._aliases.items() if names_fuel(column, [fuel, *names])]

    def _needing(self, key: str) -> list[str]:
        """Return the fuels whose readings need the property. Those in units of energy need only a CO₂ factor."""
        streams = [stream for stream in self._read.streams if stream.fuel and stream.unit]
        if key == "ncv":
            streams = [stream for stream in streams if unit(stream.unit).dimension != ENERGY]
        elif key == "density":
            streams = [stream for stream in streams if unit(stream.unit).dimension == VOLUME]
        return list(dict.fromkeys(stream.fuel for stream in streams if stream.fuel))

    def _is_delivered(self, fuel: str, key: str) -> bool:
        """Return whether the fuel's deliveries state the property in each year in which a reading starts."""
        years = {delivery.date.year for delivery in self._fuels[fuel].deliveries if getattr(delivery, key, None)}
        return years >= set(self._read.frame["start"].dt.year().unique())

    def warnings(self, *, is_offered: bool) -> Iterator[str]:
        for column, (key, fuels) in self._columns.items():
            names, noun = write_list([f"“{fuel}”" for fuel in fuels]), _NOUNS[key]
            if key == "density":
                yield f"“{column}” is not used. The claim takes the density that you enter for {names}."
                continue
            if any(getattr(self._fuels[fuel], key) for fuel in fuels):
                instead = f"The claim takes the {noun} that is entered for {names} in its place."
            else:
                instead = f"The claim takes IPCC's default {noun} for {names} in its place, and may be too high or low."
            if is_offered:
                remedy = "To use it, import the sheet as deliveries too."
            else:
                remedy = "To use it, import a sheet of deliveries with a date, a quantity and this value in each row."
            yield f"“{column}” is not used. {instead} {remedy}"

    def offer(self) -> Question | None:
        """Return the offer to read the rows as deliveries too, if they have one fuel's date, quantity and values."""
        mapping = self._read.mapping
        columns = {key: column for column, (key, _) in self._columns.items()}
        fuels = {fuel for _, ids in self._columns.values() for fuel in ids}
        if len(fuels) != 1 or len(columns) != len(self._columns):
            return None
        [fuel], dated = fuels, mapping.fields.get("date")
        picks: Json = {
            key: {"column": column, "unit": named.name}
            for key, column in columns.items()
            if key != "density" and (named := unit_in(column)) and not says(column, _GROSS)
        }
        quantity = self._quantity_of(fuel)
        if not (picks and quantity and dated and dated.column) or mapping.goes_across in ("dates", "times"):
            return None
        if mapping.filters or mapping.fields.keys() & {"month", "year", "multiplier"}:
            return None
        names = write_list([f"“{pick['column']}”" for pick in picks.values()])
        fields = {"fuel": {"value": fuel}, "date": {"column": dated.column}, "quantity": quantity, **picks}
        answer = Answer(f"Yes, as deliveries of “{fuel}”", {"deliveries": fields})
        return Question.of("deliveries", f"Import the sheet as deliveries too, to use {names}?", {"yes": answer})

    def _quantity_of(self, fuel: str) -> Json | None:
        """Return the pick of the one column that has the whole of each row's fuel, or None if there is none."""
        mapping = self._read.mapping
        if mapping.goes_across:
            columns = [name for name in self._unread if is_total(name) and self._named_in(name) == [fuel]]
        else:
            amounts = [amount for amount in mapping.amounts if amount.of == f"{Measure.FUEL}.{fuel}"]
            if any(amount.is_register or amount.since or amount.times for amount in amounts):
                return None
            columns = [amount.name for amount in amounts]
        if len(columns) != 1:
            return None
        named, scale = scaled_unit_in(columns[0])
        return {"column": columns[0], "unit": named.name} if named and scale == 1 else None

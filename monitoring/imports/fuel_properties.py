"""Calorific values, CO₂ factors and densities beside fuel readings. Readings cannot hold them, but deliveries can."""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.supplies import Fuel
from methodologies.trace.document import Json
from methodologies.trace.units import ENERGY, VOLUME, unit
from methodologies.trace.wording import write_list
from monitoring.imports.kinds import ImportKind
from monitoring.imports.preview import Preview, Question
from monitoring.imports.proposal.fuels import names_fuel, property_in
from monitoring.imports.reader.across import is_total
from monitoring.imports.reader.numbers import is_amount
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.units import scaled_unit_in, unit_in
from monitoring.imports.reader.unread import unread_columns
from monitoring.imports.reader.words import says

PROPERTIES = "fuel_properties"  # the key of the question, and of its answer in the mapping

_NOUNS = {"ncv": "calorific value", "ef": "CO₂ factor", "density": "density"}
_GROSS = ("gcv", "hhv", "gross", "higher", "brennwert")
_SAMPLED = 50
# The settings of the readings' mapping that hold for the deliveries too.
_SHARED = {"asks", "dates", "decimal_mark", "encoding", "era", "header_row", "header_rows", "last_row", "separator"}
_SHARED |= {"fiscal_ends", "fiscal_start", "sheets", "swap_days", "usual"}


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
                fuels = [fuel for fuel in self._needing(key) if fuel in named]
                if not self.are_used:  # once they are, a later workbook adds its months to those of the same year
                    fuels = [fuel for fuel in fuels if not self._is_delivered(fuel, key)]
                if fuels:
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
        return years >= self._years

    @cached_property
    def _years(self) -> set[int]:
        return set(self._read.frame["start"].dt.year().unique())

    @property
    def are_used(self) -> bool:
        return self._read.mapping.fuel_properties == "use"

    @property
    def undecided(self) -> list[str]:
        """Return the fuels whose properties could be used, while the user has not said whether they are."""
        return [] if self._read.mapping.fuel_properties else list(self.deliveries)

    @cached_property
    def deliveries(self) -> dict[str, Json]:
        """Return a mapping that reads the rows as deliveries, by fuel, if they have its date, quantity and values."""
        mapping, dated = self._read.mapping, self._read.mapping.fields.get("date")
        if not (dated and dated.column) or mapping.goes_across in ("dates", "times"):
            return {}
        if mapping.filters or mapping.fields.keys() & {"month", "year", "multiplier"}:
            return {}
        shared = mapping.model_dump(mode="json", include=_SHARED, exclude_defaults=True)
        found = {}
        for fuel in self._aliases:
            if (picks := self._picks_of(fuel)) and (quantity := self._quantity_of(fuel)):
                day = dated.model_dump(mode="json", exclude_defaults=True)
                fields = {"fuel": {"value": fuel}, "date": day, "quantity": quantity, **picks}
                found[fuel] = shared | {"fields": fields, "filters": {quantity["column"]: {"without": ["", "0"]}}}
        return found

    @property
    def _usable(self) -> list[str]:
        return [pick["column"] for fuel in self.deliveries for pick in self._picks_of(fuel).values()]

    def _picks_of(self, fuel: str) -> Json:
        """Return the picks of the fuel's net calorific value and CO₂ factor, each if just one column has it."""
        picks = {}
        # The deliveries of a fuel that is stated gross would have their net values reduced once more.
        for key in ("ef",) if self._fuels[fuel].energy_basis == "gross" else ("ncv", "ef"):
            columns = [name for name, held in self._columns.items() if held == (key, [fuel]) and not says(name, _GROSS)]
            if len(columns) == 1 and (named := unit_in(columns[0])):
                picks[key] = {"column": columns[0], "unit": named.name}
        return picks

    def _quantity_of(self, fuel: str) -> Json | None:
        """Return the pick of the one column that has the whole of each row's fuel, or None if there is none."""
        mapping = self._read.mapping
        amounts = [amount for amount in mapping.amounts if amount.of == f"{Measure.FUEL}.{fuel}"]
        units = {stream.unit for stream in self._read.streams if stream.fuel == fuel and stream.unit}
        if len(units) != 1 or any(amount.is_register or amount.since or amount.times for amount in amounts):
            return None
        if not mapping.goes_across:
            if len(amounts) != 1:
                return None
            return {"column": amounts[0].name, "unit": units.pop(), "scaled": bool(amounts[0].scaled)}
        columns = [name for name in self._unread if is_total(name) and self._named_in(name) == [fuel]]
        if len(columns) != 1:
            return None
        named, scale = scaled_unit_in(columns[0])
        is_scaled = scale > 1 or (not named and any(amount.scaled for amount in amounts))
        return {"column": columns[0], "unit": named.name if named else units.pop(), "scaled": is_scaled}

    def _instead(self, column: str, fuels: Mapping[str, Fuel]) -> str:
        """Return a sentence that says what the claim takes in place of a column."""
        key, ids = self._columns[column]
        names, noun = write_list([f"“{fuel}”" for fuel in ids]), _NOUNS[key]
        if key == "density":
            return f"The claim takes the density that you enter for {names}."
        delivered = [one for fuel in ids for one in fuels[fuel].deliveries if one.date.year in self._years]
        if any(getattr(one, key) for one in (*(fuels[fuel] for fuel in ids), *delivered)):
            return f"The claim takes the {noun} that is entered for {names} in its place."
        return f"The claim takes IPCC's default {noun} for {names} in its place, and may be too high or low."

    def _warning(self, column: str, fuels: Mapping[str, Fuel]) -> str:
        return f"“{column}” is not used. {self._instead(column, fuels)}"

    def warnings(self, fuels: Mapping[str, Fuel], but: Collection[str] = ()) -> Iterator[str]:
        """Yield a warning for each column `but` those given. `fuels` are the project's, as the import leaves them."""
        remedy = " To use it, import a sheet of deliveries with a date, a quantity and this value in each row."
        for column, (key, _) in self._columns.items():
            if column not in but:
                yield self._warning(column, fuels) + ("" if key == "density" else remedy)

    def add_to(self, preview: Preview, fuels: Mapping[str, Fuel]) -> None:
        """Add to the preview of a workbook's part the question of whether to use the columns, and any warnings."""
        usable = self._usable
        preview.warnings += self.warnings(fuels, but=usable)
        if self.are_used:
            preview.unread = [column for column in preview.unread if column not in usable]
        elif self.undecided:
            preview.questions.append(self._question(fuels, "use", "ignore"))
        elif usable:
            preview.warnings += [self._warning(column, fuels) for column in usable]
            preview.offers.append(self._question(fuels, "use"))

    def _question(self, fuels: Mapping[str, Fuel], *options: str) -> Question:
        usable = self._usable
        nouns = write_list(list(dict.fromkeys(f"{_NOUNS[self._columns[column][0]]}s" for column in usable)))
        names = write_list([f"“{fuel}”" for fuel in self.deliveries])
        meanings = {
            "use": f"Use these {nouns}. They are stored as deliveries of {names}, one for each row.",
            "ignore": " ".join(["Do not use them.", *(self._instead(column, fuels) for column in usable)]),
        }
        return Question(
            key=PROPERTIES,
            text=f"Should the claim use the {nouns} in {write_list([f'“{column}”' for column in usable])}?",
            options={option: meanings[option] for option in options},
            changes={option: {PROPERTIES: option} for option in options},
        )

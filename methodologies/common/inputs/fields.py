"""The Pydantic field types of the project file. Each rejects an invalid value with a message for the user."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    StrictBool,
    StrictInt,
    StrictStr,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
)
from pydantic_core import CoreSchema, InitErrorDetails, core_schema

from methodologies.common.inputs.index import Index
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.trace import units
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import Dimension, Unit
from methodologies.trace.wording import sentence_case, unit_options, write_day, write_list, write_unit

Location = tuple[str | int, ...]

FIRST_YEAR, LAST_YEAR = 1970, 2100
FUEL_AMOUNTS = (units.MASS, units.VOLUME, units.GAS_VOLUME)
FUEL_DIMENSIONS = (*FUEL_AMOUNTS, units.ENERGY)


def index_of(info: ValidationInfo) -> Index:
    assert isinstance(info.context, Index), "validate with context=Index(document)"
    return info.context


def refuse(faults: Mapping[Location, str]) -> None:
    """Raise a `ValidationError` from a mapping such as `{("end",): "Too early."}`. Do nothing if it is empty.

    Each key is a path relative to the value being validated. Only the first `MOST_FAULTS` are reported.
    """
    if faults:
        details = [
            InitErrorDetails(type="value_error", loc=location, input=None, ctx={"error": message})
            for location, message in islice(faults.items(), MOST_FAULTS)
        ]
        raise ValidationError.from_exception_data("project file", details)


def shown(value: object) -> str:
    """Quote a user's value for an error message, cut to 60 characters and with unprintable ones replaced."""
    text = "".join(char if char.isprintable() else "�" for char in str(value)[:61])
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def _storable(text: str) -> str:
    if re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]", text):
        raise ValueError("Remove the control character from this text.")
    return text


def _one_line(text: str) -> str:
    if not text.strip():
        raise ValueError("Must not be blank.")
    if re.search(r"[\t\r\n]", text):
        raise ValueError("Must be one line, with no tabs.")
    return _storable(text)


def _iso_day(value: object) -> date:
    if not isinstance(value, str) or not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value):
        raise ValueError(f"{shown(value)} is not an ISO date. Write the year, month and day, as in 2021-02-03.")
    try:
        day = date.fromisoformat(value)
    except ValueError:
        raise ValueError(f"{shown(value)} is not a day of the calendar.") from None
    if day.year < 1500:
        raise ValueError(f"{shown(value)} is too long ago. Check the year.")
    return day


def _in_modern_times(day: date) -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"Must be in the years {FIRST_YEAR} to {LAST_YEAR}.")
    return day


def _not_before_project(day: date, info: ValidationInfo) -> date:
    start = index_of(info).day("start_date")
    if start and day < start:
        raise ValueError(f"{write_day(day)} is before the project's start date, {write_day(start)}.")
    return day


def not_before(field: str, meaning: str) -> AfterValidator:
    """Return a validator that rejects a date before the one in `field`, which must be declared earlier in the model.

    `meaning` names that field in the message, as in `not_before("start", "its start")`.
    """

    def check(day: date, info: ValidationInfo) -> date:
        begin = info.data.get(field)
        if begin and day < begin:
            raise ValueError(f"{write_day(day)} is before {meaning}, {write_day(begin)}.")
        return day

    return AfterValidator(check)


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _not_after_crediting_starts(year: int, info: ValidationInfo) -> int:
    start = index_of(info).day("crediting_period", "start")
    if start and year > start.year:
        raise ValueError(f"Baseline data cannot be from after {start.year}, the crediting period's first year.")
    return year


def _year_key(value: object) -> int:
    if not re.fullmatch(r"[0-9]{4}", str(value)) or not FIRST_YEAR <= int(str(value)) <= LAST_YEAR:
        raise ValueError(f"{shown(value)} is not a calendar year from {FIRST_YEAR} to {LAST_YEAR}.")
    return int(str(value))


Flag = StrictBool
Name = Annotated[StrictStr, Field(max_length=200), AfterValidator(_one_line)]
Id = Annotated[StrictStr, Field(max_length=100), AfterValidator(_one_line)]
Prose = Annotated[StrictStr, Field(max_length=10_000), AfterValidator(_storable)]
Whole = Annotated[StrictInt, BeforeValidator(_whole)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Share = Annotated[Number, Field(ge=0, le=1)]
Loss = Annotated[Number, Field(ge=0, lt=1)]
Age = Annotated[Number, Field(ge=0, le=100)]
Day = Annotated[date, BeforeValidator(_iso_day)]
ModernDay = Annotated[Day, AfterValidator(_in_modern_times)]
ProjectDay = Annotated[ModernDay, AfterValidator(_not_before_project)]
CalendarYear = Annotated[Whole, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
DataYear = Annotated[CalendarYear, AfterValidator(_not_after_crediting_starts)]
YearKey = Annotated[int, BeforeValidator(_year_key), WithJsonSchema({"type": "string", "pattern": "^[0-9]{4}$"})]


def look_up(record_id: str, info: ValidationInfo, *sections: str) -> Mapping[str, Any]:
    index = index_of(info)
    record = index.find(record_id, *sections)
    if record is None:
        where = write_list(sections, "or")
        raise ValueError(f"{shown(record_id)} is not an id in {where}.{index.suggest(record_id, *sections)}")
    return record


@dataclass(frozen=True)
class RefersTo(AfterValidator):
    """A validator that checks an id against the records of `section`. Forms and imports offer those as choices."""

    section: str = ""


def id_in(section: str) -> RefersTo:
    def check(record_id: str, info: ValidationInfo) -> str:
        look_up(record_id, info, section)
        return record_id

    return RefersTo(check, section)


@dataclass(frozen=True)
class Measured:
    """`Annotated` metadata that parses text such as "43 GJ/t" into a `Quantity`, and rejects a unit of the wrong kind.

    `of` lists the dimensions allowed for the unit's numerator, and `per` those for its denominator, if it has one.
    Wherever a consumption per distance is taken, so is its reciprocal: an economy such as "2.5 km/L".
    """

    of: tuple[Dimension, ...]
    example: str
    per: tuple[Dimension, ...] = ()
    positive: bool = False
    gas: str = ""  # the gas that its unit may name, as in "t CO2e"

    def fits(self, unit: Unit) -> bool:
        above, below = unit.as_consumption.numerator, unit.as_consumption.denominator
        return above.dimension in self.of and (below.dimension in self.per if below else not self.per)

    def familiar_units(self) -> list[str]:
        """Return the names of the ratios that people know best for this quantity, or [] if it is not a ratio."""
        if not self.per:
            return []
        names = dict.fromkeys([self.example.partition(" ")[2], *units.FAMILIAR_RATIOS])
        return [name for name in names if self.fits(units.unit(name))]

    def unit_options(self) -> dict[str, str]:
        """Return the labels of the units to choose from, by their names, with the familiar ones first."""
        if not self.per:
            return unit_options(self.of)
        ratios = [f"{above}/{below}" for above in unit_options(self.of) for below in unit_options(self.per)]
        return {name: write_unit(name) for name in (*self.familiar_units(), *ratios)}

    @property
    def expected(self) -> str:
        sides = (write_list([str(dimension) for dimension in side], "or") for side in (self.of, self.per) if side)
        expected = f"{' per '.join(sides)}, as in “{self.example}”"
        if units.DISTANCE in self.per:
            return f"{expected}, or an economy, as in “{'2.5 km/L' if units.VOLUME in self.of else '6 km/kWh'}”"
        return expected

    def read(self, value: object) -> Quantity:
        if not isinstance(value, str):
            raise ValueError(f"{shown(value)} has no unit. Write text with a unit of {self.expected}.")
        try:
            quantity = Quantity.parse(value)
        except ValueError as reason:
            raise ValueError(f"{shown(value)} cannot be used: {reason}.") from None
        if not self.fits(quantity.unit):
            raise ValueError(f"{shown(value)} has the wrong unit. Use a unit of {self.expected}.")
        if (named := units.gas_in(value)) not in ("", self.gas):
            raise ValueError(f"{shown(value)} is a mass of {named}, which is not what is asked for here.")
        if quantity.unit.is_economy and not quantity.amount:
            raise ValueError(f"An economy must be above 0: {shown(value)} would be an endless consumption.")
        if self.positive and not quantity.amount:
            raise ValueError("Must be above 0.")
        return quantity

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read, serialization=AS_TEXT)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return quantity_schema(sentence_case(f"{self.expected}."))


AS_TEXT = core_schema.to_string_ser_schema(when_used="always")


def quantity_schema(description: str) -> dict[str, Any]:
    return {"type": "string", "pattern": r"^\s*\+?[0-9.][^A-Za-z]*[A-Za-z]", "description": description}


Mass = Annotated[Quantity, Measured((units.MASS,), "12.5 t")]
Electricity = Annotated[Quantity, Measured((units.ENERGY,), "4200 kWh")]
FuelQuantity = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "18.9 t")]
Co2Factor = Annotated[Quantity, Measured((units.MASS,), "56.1 t/TJ", per=(units.ENERGY,), gas="CO2")]
Power = Annotated[Quantity, Measured((units.POWER,), "180 kW", positive=True)]

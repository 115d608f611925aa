"""The forms of AMS-II.E."""

from collections.abc import Iterator
from typing import Any

from frontend.forms.document import Group
from frontend.forms.entries.base import DOUBLE_COUNTING, EntryForm, Need, ProjectContext, first_of
from frontend.forms.fields import Choice, Choices, Day, Field, Lines, Text, Tick, yes_or_no
from frontend.forms.numbers import Number, Percent, Quantity
from methodologies.buildings.inputs import USABLE, FloorArea
from methodologies.common.inputs.fields import Co2Factor, Electricity, FuelQuantity, Mass
from methodologies.trace.document import Json
from projects.models import BenchmarkStudy, Biomass, Building, ComparisonBuilding, Fuel, Grid

_CATEGORIES = (
    "Homes are single family, multi family low rise or multi family high rise. Others are office, hotel, warehouse, "
    "mercantile, school, hospital or a name of your own."
)
_LIKENESS = ("category", "district", "socioeconomic_class", "hdd", "cdd")


def _has_new(setting: ProjectContext) -> bool:
    return any(building["kind"] == "new" for building in setting.records(Building.section))


def _likeness(*, needed: bool) -> dict[str, Field]:
    """What a new building and its comparison buildings must have in common."""
    return {
        "category": Text("Category", _CATEGORIES, needed=needed),
        "floor_area": Quantity("Gross floor area", FloorArea, needed=needed),
        "district": Text("District", "The city, town or village.", needed=needed),
        "socioeconomic_class": Text("Socio-economic class", needed=needed),
        "hdd": Number("Heating degree days", unit="a year", needed=needed),
        "cdd": Number("Cooling degree days", unit="a year", needed=needed),
    }


class BuildingForm(EntryForm):
    model = Building
    step = "assets"
    about = "A retrofit is compared with its own history, and a new building with similar ones."
    listed = ("kind", "completed", "uses")
    copied = ("kind", "grid", "completed", "uses")

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        return first_of(setting, {Grid.section: "the grid that supplies it"})

    def own_groups(self) -> Iterator[Group]:
        kinds = {"retrofit": "Retrofit", "new": "New"}
        usable = {each.value: each.capitalize() for each in USABLE} | self.setting.options(Fuel.section)
        level = "Its capacity or output with the project, against the baseline's. From 90% to 150% (para 5)."
        yield Group(
            "",
            {
                "identifier": Text("Address or cadastral number", DOUBLE_COUNTING),
                "kind": Choice("Kind", kinds, "A retrofit without three years of records counts as new.", needed=True),
                "grid": self.reference("Grid", Grid.section),
                "completed": Day("Measures completed on", needed=True),
                "retired": Day("Last day in the project", "Enter it when the building closes, or leaves."),
                "service_level": Percent("Service level", level, highest=100_000, needed=True),
                "uses": Choices("What it uses with the project", usable, "Each of these needs readings.", needed=True),
            },
        )
        yield self.units_replaced()
        neighbours = Lines("Neighbouring districts", "One on each line. They join in where the district has too few.")
        yield Group(
            "For the benchmark",
            _likeness(needed=False) | {"neighbouring_districts": neighbours},
            "A new building needs all of these but the last (para 12).",
            when=("kind", ("new",)),
        )
        yield Group("", {"stoves": self._stoves()}, when=("kind", ("retrofit",)))

    def _stoves(self) -> Group:
        years: dict[str, Field] = {}
        for year in self.years("stoves.years"):
            years[f"stoves.years.{year}.new"] = Number(f"New stoves in {year}")
            years[f"stoves.years.{year}.in_use"] = Percent(f"Share in use in {year}")
        methods = {"efficiency": "Efficiency", "consumption": "Specific consumption"}
        items: dict[str, Field | Group] = {
            "stoves.method": Choice("They are compared by", methods, empty="There are no stoves"),
            "stoves.old": Number(
                "Old stoves", "An efficiency is a fraction, such as 0.1. Consumption may have any unit."
            ),
            "years": Group("", years, style="columns"),
        }
        note = "Where wood is not weighed, its saving is worked out from the stoves (paras 20 and 26)."
        return Group("Efficient stoves", items, note, "folded")

    def finished(self, data: Json) -> Json:
        return data | ({"stoves": {"years": {}} | data["stoves"]} if "stoves" in data else {})


class ComparisonBuildingForm(EntryForm):
    model = ComparisonBuilding
    step = "baseline"
    about = "At least 100 that are like the new building. The best fifth of them is its benchmark (para 12)."
    listed = ("category", "district", "floor_area", "electricity")
    copied = _LIKENESS

    @classmethod
    def applies(cls, setting: ProjectContext) -> bool:
        return _has_new(setting)

    is_needed = applies

    def own_groups(self) -> Iterator[Group]:
        yield Group("", _likeness(needed=True))
        yield Group(
            "Age and use",
            {
                "built": Day("Built on", needed=True),
                "first_occupied": Day("First occupied on", needed=True),
                "registered": yes_or_no("Part of a registered project"),
                "year_round": Tick("It is a home all year round"),
                "hours_per_week": Number("Hours of use", "For any building but a home.", unit="a week"),
            },
        )
        used: dict[Any, Field] = {"electricity": Quantity("Electricity", Electricity, needed=True)}
        for fuel, name in self.setting.options(Fuel.section).items():
            used["fuels", fuel] = Quantity(f"Fuel {name}", FuelQuantity, usual="")
        yield Group("Energy in a year", used | {"biomass": Quantity("Biomass", Mass)})


class BenchmarkStudyForm(EntryForm):
    model = BenchmarkStudy
    step = "baseline"
    about = "At least three, by income or by the price of property (para 12(e))."

    @classmethod
    def applies(cls, setting: ProjectContext) -> bool:
        return _has_new(setting)

    def own_groups(self) -> Iterator[Group]:
        yield Group("", {"socioeconomic_classes": Lines("Classes", "One on each line.", needed=True)})


class BiomassForm(EntryForm):
    model = Biomass
    step = "factors"
    about = "Needed where any building burns wood, or used to (para 19)."

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return any("biomass" in building["uses"] for building in setting.records(Building.section))

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "fnrb": Percent("Share that is not renewable", "As established under AMS-II.G.", needed=True),
                "ef_projected": Quantity("CO₂ factor", Co2Factor, "Of the fuel that would replace it. Else 81.6 t/TJ."),
                "net_to_gross": Percent("Net-to-gross adjustment", "For leakage. Unless stated, 95%."),
            },
        )

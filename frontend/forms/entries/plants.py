"""The forms for a grid's power plants and its newest units."""

from collections.abc import Iterator

from frontend.forms.document import Group
from frontend.forms.entries.base import EntryForm
from frontend.forms.fields import Choice, Day, Field, Text, Tick, yes_or_no
from frontend.forms.numbers import Percent, Quantity, Whole
from methodologies.common.inputs.fields import FuelQuantity
from methodologies.common.inputs.plants import Emitted, Generation
from projects.models import Fuel, Grid, PowerPlant, PowerUnit


class _GeneratorForm(EntryForm):
    step = "factors"
    copied = ("grid", "year")

    def particulars(self) -> dict[str, Field]:
        raise NotImplementedError

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "grid": self.reference("Grid", Grid.section),
                "name": Text("Plant", needed=True),
                "year": Whole("Year of the data", "A fiscal year counts as the one in which it starts.", needed=True),
                "generation": Quantity("Net generation", Generation, needed=True),
                **self.particulars(),
            },
        )
        emissions: dict[object, Field] = {"co2": Quantity("CO₂", Emitted, "For a plant that burns nothing, 0.")}
        if fuels := self.setting.options(Fuel.section):
            emissions |= {
                ("fuels", key): Quantity(f"Or its use of {name}", FuelQuantity) for key, name in fuels.items()
            }
            emissions |= {
                "efficiency": Percent("Or its net efficiency", lowest=1),
                "main_fuel": Choice("With the fuel", fuels),
            }
        yield Group(
            "Emissions",
            emissions,
            "The first that is stated counts. Fuels take IPCC's lower bounds, unless they have values.",
        )


class PowerPlantForm(_GeneratorForm):
    model = PowerPlant
    about = (
        "For a calculated factor: every plant of the grid, for each year. The simple operating margin needs five years."
    )
    listed = ("name", "year", "generation", "co2", "must_run")

    def particulars(self) -> dict[str, Field]:
        return {"must_run": yes_or_no("Low-cost or must-run", "Such as hydro, wind, solar and nuclear.")}


class PowerUnitForm(_GeneratorForm):
    model = PowerUnit
    about = "For the build margin: the newest units, at least five, and enough for 20% of the generation."
    listed = ("name", "number", "commissioned", "year", "generation")

    def particulars(self) -> dict[str, Field]:
        return {
            "number": Text("Unit"),
            "commissioned": Day("Commissioned on", needed=True),
            "cdm": Tick("It is a registered CDM project"),
        }

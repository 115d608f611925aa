"""The forms for fuels, grids and meters."""

from collections.abc import Iterator

from frontend.forms.document import Group
from frontend.forms.entries.base import DOUBLE_COUNTING, EntryForm, ProjectContext, by_year
from frontend.forms.fields import Choice, Day, Field, Text, Tick
from frontend.forms.numbers import Percent, Quantity, Whole
from methodologies.common.inputs.fields import Co2Factor, FuelQuantity
from methodologies.common.inputs.supplies import FOSSIL_TYPES, CalorificValue, Density, GridFactor, MethaneFactor
from methodologies.factors.ipcc import FUEL_TYPES
from projects.definition import sections_of
from projects.models import Calibration, Delivery, Fuel, Grid, Meter

_GAS = ("type", ("natural_gas",))
_COAL = ("type", tuple(name for name, fuel in FUEL_TYPES.items() if fuel.family == "coal"))


def _is_referred_to(setting: ProjectContext, model: type) -> bool:
    models = sections_of(setting.definition.methodology).values()
    assets = {each.section for each in models if not each.parent} - {setting.definition.methodology.planning.section}
    return any(field.related_model is model for each in models if each.section in assets for field, _ in each.mapped())


class FuelForm(EntryForm):
    model = Fuel
    step = "factors"
    about = "Every fossil fuel of the baseline and of the project."
    listed = ("type", "ncv", "ef", "density")
    id_hint = "Your own short name for it, such as “diesel”. It cannot be changed later."

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return _is_referred_to(setting, Fuel) or not _is_referred_to(setting, Grid)

    def own_groups(self) -> Iterator[Group]:
        types = {name: FUEL_TYPES[name].name for name in sorted(FOSSIL_TYPES, key=lambda name: FUEL_TYPES[name].name)}
        mining = {"underground": "Underground", "surface": "At the surface"}
        yield Group(
            "",
            {
                "type": Choice("Type", types, "As IPCC names it. Diesel is “Gas/Diesel Oil”.", needed=True),
                "lng": Tick("It comes as LNG", when=_GAS),
                "sampled": Tick("Samples are normally tested when it is bought", "AMS-III.B para 9.", when=_COAL),
                "mining": Choice(
                    "Where it is mined", mining, "Needed under a programme.", empty="Not known", when=_COAL
                ),
            },
        )
        estimate = self.setting.definition.methodology.fuel_policy.estimate
        yield Group(
            "Properties",
            {
                "ncv": Quantity("Calorific value", CalorificValue),
                "ef": Quantity("CO₂ factor", Co2Factor, "Per unit of net energy."),
                "density": Quantity("Density", Density, "Needed where it is read by volume and valued by mass."),
                "energy_basis": Choice(
                    "Basis of its energy",
                    {"net": "Net", "gross": "Gross"},
                    "For its calorific values, and its readings in units of energy. Gas bills are often gross.",
                    empty="Not stated: net",
                ),
            },
            f"The values of its deliveries go first, then these, and then IPCC's {estimate}s.",
        )
        if self.setting.details.get("programme") or self.stored.keys() & {"upstream_ch4", "upstream_lng_co2"}:
            yield Group(
                "Upstream emissions",
                {
                    "upstream_ch4": Quantity("Methane", MethaneFactor),
                    "upstream_lng_co2": Quantity("CO₂ of liquefying and shipping", Co2Factor, when=_GAS),
                },
                "Reliable national figures go before the defaults of Annex 1.",
            )


class DeliveryForm(EntryForm):
    model = Delivery
    step = "factors"
    about = "Their values are averaged by year, and go before the fuel's own."
    listed = ("date", "quantity", "ncv", "ef")
    copied = ("fuel",)
    evidence_hint = "The invoice, or the laboratory's report."

    def own_groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {
                "fuel": self.reference("Fuel", Fuel.section),
                "date": Day("Date", needed=True),
                "quantity": Quantity("Quantity", FuelQuantity, needed=True),
                "ncv": Quantity("Calorific value", CalorificValue),
                "ef": Quantity("CO₂ factor", Co2Factor),
            },
        )


class GridForm(EntryForm):
    model = Grid
    step = "factors"
    about = "Each source of electricity, with its emission factor under AMS-I.D."
    listed = ("factor", "calculation.method", "losses")

    @classmethod
    def applies(cls, setting: ProjectContext) -> bool:
        return _is_referred_to(setting, Grid)

    is_needed = applies

    def own_groups(self) -> Iterator[Group]:
        years = by_year(self, "factors", lambda year: Quantity(year, GridFactor))
        yield Group(
            "",
            {
                "factor": Quantity("Emission factor", GridFactor, "For every year that has none of its own."),
                "factors": Group("Factors by year", years, style="folded"),
            },
        )
        yield self._calculation()
        has_losses = any(each.name == "losses" for each in self.setting.definition.methodology.parameters)
        if has_losses or self.stored.keys() & {"losses", "off_grid"}:
            fields: dict[str, Field] = {
                "losses": Percent("Technical losses", "Unless stated, 10% (AMS-II.E para 18).", highest=99.9),
                "off_grid": Tick("It is off the grid", "Such as a generator on the site, which has no losses."),
            }
            yield Group("", fields)

    def _calculation(self) -> Group:
        methods = {"combined_margin": "Combined margin", "weighted_average": "Weighted average of all plants"}
        margins = {"simple": "Simple", "simple_adjusted": "Simple adjusted", "average": "Average"}
        method, margin = "calculation-method", "calculation-operating_margin"
        fields: dict[str, Field] = {
            "method": Choice("Method", methods, empty="It is not calculated"),
            "operating_margin": Choice(
                "Operating margin", margins, empty="Not stated: simple", when=(method, ("combined_margin",))
            ),
            "hours_share": Percent("λ", "Unless stated, TOOL07's default.", when=(margin, ("simple_adjusted",))),
            "data_year": Whole(
                "Last year of the data",
                "It fixes the factor in advance, from three years. Leave it out to update the factor yearly.",
                when=(method, tuple(methods)),
            ),
            "lag": Whole("Age of the yearly data", "From 0 to 2.", unit="years", when=(method, tuple(methods))),
        }
        note = "Save this, and then import the plants and the newest units below it."
        return Group(
            "Or calculate it from the power plants", {f"calculation.{key}": each for key, each in fields.items()}, note
        )


class MeterForm(EntryForm):
    model = Meter
    step = "meters"
    about = "A reading may name its meter. On days that no calibration covers, it is then corrected against the claim."
    listed = ("installed", "removed", "max_error")

    def own_groups(self) -> Iterator[Group]:
        error = "From its specification. With this, it needs calibrations for all of its days."
        yield Group(
            "",
            {
                "identifier": Text("Maker and serial number", DOUBLE_COUNTING),
                "installed": Day("Installed on"),
                "removed": Day("Last day in use", "Enter it to retire the meter."),
                "max_error": Percent("Maximum permissible error", error, highest=99.9),
            },
        )


class CalibrationForm(EntryForm):
    model = Calibration
    step = "meters"
    listed = ("date", "valid_until", "error_found")
    copied = ("meter",)
    evidence_hint = "The certificate."

    def own_groups(self) -> Iterator[Group]:
        found = "If it came late, the larger of this and the permissible error applies to the days before it."
        yield Group(
            "",
            {
                "meter": self.reference("Meter", Meter.section),
                "date": Day("Date", needed=True),
                "valid_until": Day("Valid until", needed=True),
                "error_found": Percent("Error found", found, lowest=-99, highest=99),
            },
        )

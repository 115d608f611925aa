"""Upgrade a project from version 12 to 16.0: the new inputs to ask for, and the new rules that change its result."""

from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.common.upgrade import Draft, NewInputs, NewRule, Upgrade
from methodologies.electric_vehicles.inputs import service_unit
from methodologies.trace.document import Json
from methodologies.trace.figures import Figure
from methodologies.trace.quantities import Quantity
from methodologies.trace.titles import heading_of
from methodologies.trace.units import DISTANCE, unit
from methodologies.trace.what_if import Substitution


def _is_per_km(consumption: str) -> bool:
    return service_unit(Quantity.parse(consumption)).dimension == DISTANCE


def _draft(document: Json) -> Draft:
    notes: list[str] = []
    asked = [_convert_group(group, notes) for group in document["vehicle_groups"]]
    used = {group["grid"] for group in document["vehicle_groups"]}
    asked += [NewInputs("grids", grid, (), ("losses", "off_grid")) for grid in sorted(used)]
    plans = document.pop("planned_vehicles", [])
    document["planned_vehicles"] = [plan for plan in plans if _is_per_km(plan["baseline_consumption"])]
    for plan in plans:
        if plan in document["planned_vehicles"]:
            asked.append(NewInputs("planned_vehicles", plan["id"], ("data_year",), ("biofuel_share",)))
        else:
            notes.append(f"{heading_of('plan', plan['id'])} is not copied, since its service is not in kilometres.")
    return Draft(document, asked, notes)


def _convert_group(group: Json, notes: list[str]) -> NewInputs:
    """Remove from `group` the keys that version 16.0 cannot use, and return the new inputs that the user must give.

    Append to `notes` a sentence on each consequence for the user.
    """
    baseline, title = group["baseline"], heading_of("group", group["id"])
    needed = ["vehicle.capacity", "vehicle.power", "vehicle.electricity"]
    if group["kind"] == "hybrid":
        needed += ["vehicle.fuel", "vehicle.consumption"]
    needed += ["baseline.capacity", "baseline.power"]
    if not _is_per_km(baseline["consumption"]):
        needed.append("baseline.consumption")
        per = service_unit(Quantity.parse(baseline.pop("consumption")))
        group.get("sources", {}).pop("baseline.consumption", None)
        notes.append(
            f"{title} has its service in {per}, and version 16.0 counts only kilometres. "
            "Those readings are not copied, so it earns nothing until you enter its distances."
        )
    if baseline.pop("electricity", None):
        notes.append(f"{title} loses its baseline's electricity, since version 16.0 has only fossil fuel baselines.")
    if not group.pop("energy_from_sample", None) and "samples" in group:
        notes.append(f"{title} is sampled, so each drawn vehicle now needs energy readings of its own.")
    group["vehicle"] = {}
    return NewInputs(
        "vehicle_groups", group["id"], (*needed, "baseline.basis", "baseline.data_year"), ("baseline.biofuel_share",)
    )


def _keeps(stream: Stream) -> bool:
    return stream.measure != Measure.SERVICE or unit(stream.unit).dimension == DISTANCE


def _setting(value: float, *symbols: str) -> Substitution:
    """Return a `Substitution` that overrides with `value` every figure whose symbol is in `symbols`."""

    def substitution(figure: Figure) -> float | None:
        return value if figure.symbol in symbols else None

    return substitution


FROM_VERSION_12 = Upgrade(
    "12",
    _draft,
    _keeps,
    (
        NewRule(
            "Vehicles that drop out",
            "A sampled group earns only for its share in use: a survey's, or 0.9 for each year of age (table 8).",
            _setting(1, "u"),
        ),
        NewRule(
            "Samples at their 95% bounds",
            "Distance and baseline consumption take their lower bound, and energy its upper (tables 1, 3 and 4).",
            _setting(0, "m_95"),
        ),
        NewRule(
            "Technology improvement",
            "The baseline's consumption falls by 1% for each year since its data (para 31).",
            _setting(1, "IF"),
        ),
        NewRule(
            "The maker's consumption",
            "It counts where it is higher than the measured one (tables 3 and 4).",
            _setting(0, "SEC_maker", "SFC_maker"),
        ),
        NewRule(
            "Grid losses",
            "Electricity is divided by one less the losses, which are 20% unless stated (para 43).",
            _setting(0, "TDL"),
        ),
        NewRule(
            "Biofuel",
            "The reductions are discounted by the share of biofuel in the baseline's fuel (footnote to para 5).",
            _setting(0, "b"),
        ),
    ),
    "These come from a group whose service was not in kilometres, a baseline's electricity, energy that now comes from "
    "the sample, version 12's own bound on an imprecise sample, or data that has changed since the copy.",
)

"""Ordinary faults. Each changes a project file in place, or leaves it as it is where it has nothing to spoil."""

from datetime import date, timedelta

ENERGY, ACTIVITY = ("fuel", "electricity"), ("distance", "service", "output", "odometer")
_WRONG_UNITS = {"km": "mi", "kg": "lb", "kWh": "Wh", "m3": "ft3", "t": "kg"}


def last_day(reading):
    return reading.get("date") or reading["end"]


def _amount(reading):
    return float(reading["quantity"].split()[0])


def _scale(reading, times):
    reading["quantity"] = f"{_amount(reading) * times:.2f} {reading['quantity'].split()[1]}"


def _readings(file, measures, *, in_history=False):
    own = (each for each in file["readings"] if each["measure"] in measures and _amount(each))
    return [
        each for each in own if (last_day(each) < file["start_date"]) == in_history or each["measure"] == "odometer"
    ]


def _of_some(chance, readings):
    assets = sorted({each.get("asset", "") for each in readings})
    chosen = chance.sample(assets, max(round(len(assets) * chance.uniform(0.05, 0.4)), 1)) if assets else ()
    return [each for each in readings if each.get("asset", "") in chosen]


def _in_months(chance, readings, most):
    months = sorted({last_day(each)[:7] for each in readings})
    first = chance.randrange(len(months)) if months else 0
    chosen = months[first : first + chance.randint(1, most)]
    return [each for each in readings if last_day(each)[:7] in chosen]


def _lose(file, readings):
    """A lost bill is an error at once, so half of them are entered as 0."""
    lost = {id(each) for each in readings if "date" in each or len(readings) % 2}
    for each in readings:
        _scale(each, 0)
    file["readings"] = [each for each in file["readings"] if id(each) not in lost]


def months_lost_for_all(chance, file):
    _lose(file, _in_months(chance, _readings(file, ENERGY), 2))


def months_lost_for_some(chance, file):
    _lose(file, _in_months(chance, _of_some(chance, _readings(file, ENERGY)), 3))


def log_exported_early(chance, file):
    """The last 8 to 50 days are missing. A month's total that was made on the day of the export ends there."""
    end = date.fromisoformat(file["periods"][-1]["end"])
    exported = end - timedelta(chance.randint(8, 50))
    dated = [each for each in _readings(file, ENERGY) if "date" in each and each["date"] > str(exported)]
    for each in dated:
        day = date.fromisoformat(each["date"])
        if (
            (day + timedelta(1)).day == 1
            and day.month == exported.month
            and len(dated) <= 2 * len({one.get("asset") for one in dated})
        ):
            _scale(each, exported.day / day.day)
            each["date"] = str(exported)
    _lose(file, [each for each in dated if each["date"] > str(exported)])


def _misread(chance, readings):
    units = sorted(
        {each["quantity"].split()[1] for each in readings if each["measure"] != "output"} & _WRONG_UNITS.keys()
    )
    unit = chance.choice(units) if units else None
    for each in readings:
        if each["quantity"].endswith(f" {unit}") and each["measure"] != "output":
            each["quantity"] = f"{_amount(each)} {_WRONG_UNITS[unit]}"


def wrong_unit_for_all(chance, file):
    _misread(chance, _readings(file, ENERGY + ACTIVITY))


def wrong_unit_for_some(chance, file):
    _misread(chance, _of_some(chance, _readings(file, ENERGY + ACTIVITY)))


def decimal_slip(chance, file):
    options = [
        (_readings(file, ENERGY), 0.1),
        (_readings(file, ACTIVITY), 10),
        (_readings(file, ENERGY, in_history=True), 10),
    ]
    readings, times = chance.choice([option for option in options if option[0]])
    _scale(chance.choice(readings), times)


def file_sent_twice(chance, file):
    """The file has some months of the activity, of the activity and the energy, or of the history's energy."""
    options = [
        _readings(file, ACTIVITY[:3]),
        _readings(file, ACTIVITY[:3] + ENERGY),
        _readings(file, ENERGY, in_history=True),
    ]
    dated = [[each for each in readings if "date" in each] for readings in options]
    if any(dated):
        file["readings"] += [dict(each) for each in _in_months(chance, chance.choice(list(filter(None, dated))), 12)]


def digits_swapped_in_a_baseline(chance, file):
    holders = [(each["sfc"]["identified"], "operational") for each in file.get("routes", ())]
    holders += [(each["baseline"], "consumption") for each in file.get("vehicle_groups", ())]
    if holders:
        holder, key = chance.choice(holders)
        text = holder[key]
        holder[key] = text[1] + text[0] + text[2:] if text[1] != "." else text[2] + "." + text[0] + text[3:]


def history_inflated(chance, file):
    """One year of one asset's history, or all of it, is 25% to 100% too high."""
    readings, times = _of_some(chance, _readings(file, ENERGY, in_history=True)), chance.uniform(1.25, 2)
    year = chance.choice(["2019", "2020", ""])
    for each in readings:
        if last_day(each).startswith(year):
            _scale(each, times)


FAULTS = (
    months_lost_for_all,
    months_lost_for_some,
    log_exported_early,
    wrong_unit_for_all,
    wrong_unit_for_some,
    decimal_slip,
    file_sent_twice,
    digits_swapped_in_a_baseline,
    history_inflated,
)

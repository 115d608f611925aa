"""What exports call things. It only feeds proposals, which the user sees before anything is stored."""


def _phrases(text: str) -> tuple[str, ...]:
    return tuple(each.strip() for each in text.split(","))


# Where a key does not read well as it is.
LABELS = {
    "hdd": "Heating degree days",
    "cdd": "Cooling degree days",
    "ncv": "Calorific value",
    "ef": "CO₂ factor",
    "co2": "CO2",
    "cdm": "Registered under the CDM",
    "must_run": "Must-run",
    "max_error": "Maximum error",
    "socioeconomic_class": "Socio-economic class",
}
HINTS = {"id": "Your own short name for it. A row with an id that the project has is a change of that entry."}
# The fields that are fractions, each with the most that is usual.
FRACTIONS = {"max_error": 0.1, "error_found": 0.1, "efficiency": 1.0, "service_level": 3.0}
# Free texts that a comparison building must have in common with a project's building.
SHARED_TEXTS = ("category", "district", "socioeconomic_class")

FLAGS = {
    "yes": _phrases("y, true, 1, x, ja, oui, si, sim, wahr, vrai"),
    "no": _phrases("n, false, 0, nein, non, falsch, faux"),
}
# In cells. Nothing here may be a different thing that has a similar name, as biodiesel is to diesel.
MEASURE_LABELS = {"electricity": _phrases("electric, electric grid, grid electricity, strom"), "biomass": ("wood",)}
FUEL_LABELS = {
    "lng": ("lng", "liquefied natural gas"),
    "natural_gas": _phrases("gas, erdgas, gaz naturel"),
    "diesel": _phrases("diesel, gas oil, heating oil, 2 heating oil, fuel oil no 2"),
    "gasoline": _phrases("petrol, gasoline, unleaded"),
    "lpg": _phrases("lpg, propane, liquid propane"),
}

# In headers, the likeliest first. A target's key and its label count too, before these.
HEADINGS = {
    "asset": _phrases(
        "vehicle id, vehicle no, bus no, bus id, building id, bus, vehicle, building, property name, process, "
        "fleet no, plate, registration, fahrzeug, kennzeichen, vehicule, vehiculo, boiler, site, property, id, name"
    ),
    "date": _phrases(
        "start date, start, from, transaction date, reading date, delivery date, day, datum, fecha, data, jour, "
        "month, period, von, timestamp, time"
    ),
    "end": _phrases("end date, to, until, through, last day, bis, ende, fin, hasta"),
    "year": _phrases("jahr, annee, ano"),
    "of": _phrases("of, meter type, fuel type, energy type, product class, product, commodity, fuel"),
    "unit": _phrases("unit of measure, usage units, units, uom, einheit, unite, unidad"),
    "meter": _phrases("meter id, meter no, meter number, zahler"),
    "route": _phrases("line, linie, ligne"),
    "gas": ("refrigerant",),
    "id": _phrases("bus no, fleet no, vehicle no, vehicle, bus, building, number, no"),
    "name": _phrases("property name, description, station, plant"),
    "quantity": _phrases("qty, volume, gallons, litres, liters, weight, mass, menge, amount"),
    "fuel": _phrases("fuel type, product"),
    "ncv": _phrases("heating value, lhv, heizwert"),
    "ef": ("emission factor",),
    "capacity": _phrases("passengers, seats"),
    "replaced_bus_age": _phrases("age of replaced bus, age of the replaced bus"),
    "retired": _phrases("sold, withdrawn, out of service"),
    "air_conditioned": _phrases("air conditioning, ac"),
    "identifier": _phrases("vin, plate, registration, serial, address"),
    "category": _phrases("property type, building type"),
    "floor_area": _phrases("gfa, area"),
    "district": _phrases("city, town"),
    "built": _phrases("year built, baujahr"),
    "first_occupied": ("occupied",),
    "generation": _phrases("net generation, output"),
    "co2": ("emissions",),
    "must_run": _phrases("low cost, lcmr"),
    "number": _phrases("unit no, unit"),
    "commissioned": _phrases("commissioning, cod"),
}
# Headers of columns in which a yes is the field's no.
OPPOSITES = {"must_run": ("in operating margin",)}
MEASURE_HEADINGS = {
    "odometer": _phrases("odometer, odo, kilometerstand, km stand"),
    "distance": _phrases("distance, mileage, strecke"),
    "service": _phrases("service, distance, mileage"),
    "output": _phrases("output, production, steam, generation"),
    "electricity": _phrases("electricity, electric, strom, charge, charged"),
    "biomass": _phrases("biomass, wood"),
    "refrigerant": ("refrigerant",),
    "leakage": ("leakage",),
    "fuel": _phrases("fuel, gallons, kraftstoff, carburant"),
}
ANY_AMOUNT = _phrases("value, quantity, qty, usage, consumption, units, volume, amount, menge, verbrauch, wert, valeur")
GENERAL_WORDS = _phrases(
    "total, in, of, used, use, energy, net, gross, daily, monthly, filled, delivered, weight, mass"
)
NO_AMOUNT = _phrases(
    "cost, price, tax, fee, eur, usd, gbp, id, no, number, code, per, rate, soc, capacity, demand, economy, previous, "
    "start odometer, adjusted, year, preis, kosten, standing, range, size"
)
STARTS = _phrases("start, from, begin, von, debut, desde")
NO_READING_DAY = _phrases("posted, modified, invoice, due, paid, printed, created")

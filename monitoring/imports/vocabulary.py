"""Words found in the headings and cells of users' files, for guessing a mapping that the user sees before storing."""

from monitoring.imports.reader import terms
from monitoring.imports.reader.terms import phrases

FLAGS = {
    "yes": terms.YES[1:],
    "no": terms.NO[1:],
}
# Names found in cells. Each must be a true synonym, and not a similar name: biodiesel is not diesel.
MEASURE_LABELS = {
    "electricity": phrases("electric, elec, electric grid, grid electricity, strom, electricite, electricidad"),
    "generation": phrases("solar, pv, solar pv, solar generation, pv generation, electric solar, electric wind"),
    "biomass": ("wood",),
}
AFTER_A_LABEL = phrases("usage, use, consumption, meter, supply, bill")  # as in "Natural gas usage"
FUEL_LABELS = {
    "lng": phrases("lng, liquefied natural gas, liquid natural gas, gnl, спг"),
    "natural_gas": phrases(
        "gas, natural gas, nat gas, ng, png, cng, rlng, piped gas, pipeline gas, piped natural gas, "
        "compressed natural gas, erdgas, gaz naturel, gaz, gas natural, mains gas, gasverbrauch, dogalgaz, газ, 天然气"
    ),
    "diesel": phrases(
        "diesel, diesel oil, gas oil, gasoil, ago, hsd, high speed diesel, ulsd, derv, ldo, light diesel oil, "
        "light fuel oil, heating oil, 2 heating oil, fuel oil no 2, fuel oil 2, 2 fuel oil, gazole, gasoleo, heizol"
    ),
    "residual_fuel_oil": phrases(
        "fuel oil, heavy fuel oil, heavy oil, residual oil, furnace oil, hfo, fo, rfo, lsfo, hsfo, vlsfo, lshs, lpfo, "
        "mazut, mazout lourd, fioul lourd, bunker c, bunker oil, fuel oil no 6, 6 fuel oil, combustoleo, мазут"
    ),
    "gasoline": phrases("petrol, gasoline, unleaded, pms, mogas, motor spirit, benzin, gasolina, бензин"),
    "lpg": phrases("lpg, lp gas, liquefied petroleum gas, propane, liquid propane, butane, autogas, glp, gpl"),
    "kerosene": phrases("kerosene, kerosine, sko"),
    "bituminous_coal": phrases("coal, bituminous coal, hard coal, steam coal, steinkohle"),
    "sub_bituminous_coal": ("sub bituminous coal",),
    "lignite": phrases("lignite, brown coal, braunkohle"),
    "petroleum_coke": phrases("petcoke, pet coke, petroleum coke"),
    "district_heat": phrases("district heating, district steam, district hot water, fernwarme, chauffage urbain"),
    "district_cooling": phrases("district chilled water, chilled water, fernkalte"),
}
# These have a fuel's name in them, and are not that fuel.
LIKE_A_FUEL = phrases(
    "year ago, years ago, month ago, months ago, flue gas, bio gas, landfill gas, coke oven gas, blast furnace gas, "
    "refinery gas, bio diesel, engine oil, lube oil, waste oil, palm oil, coking coal"
)
FUEL_PROPERTIES = {
    "ncv": phrases("ncv, gcv, cv, lhv, hhv, lcv, calorific, heating value, heat content, heizwert, brennwert, pci"),
    "ef": phrases("ef, co2 factor, emission factor, emissions factor, carbon factor, carbon content"),
    "density": phrases("density, specific gravity, dichte, densite, densidad"),
}
NO_PROPERTY = phrases("grid, electricity, steam, id, no")  # beside the words above
ASSET_NOUNS = phrases("boiler, kiln, furnace, dryer, oven, process, building, block, bus, vehicle, van, truck, car")

# Column headings, the likeliest first. A target's key, its label and its declared headings come before these.
HEADINGS = {
    "asset": phrases(
        "vehicle id, vehicle no, bus no, bus id, building id, bus, vehicle, building, property name, process, "
        "fleet no, plate, registration, fahrzeug, kennzeichen, vehicule, vehiculo, boiler, site, property, id, name"
    ),
    "date": phrases(
        "start date, start, from, transaction date, reading date, delivery date, day, datum, fecha, data, jour, "
        "month, period, von, timestamp, time"
    ),
    "end": ("end date", *terms.ENDS),
    "year": phrases("jahr, annee, ano, fy, yr"),
    "days": phrases("days, billing days, billed days, days billed, no of days, days in period, bill days, tage, jours"),
    "of": phrases("of, meter type, fuel type, energy type, product class, product, commodity, fuel, utility"),
    "unit": phrases("unit of measure, usage units, units, uom, einheit, unite, unidad"),
    "meter": phrases("meter id, meter no, meter number, zahler"),
    "route": phrases("line, linie, ligne"),
    "gas": ("refrigerant",),
    "fuel": phrases("fuel type, product"),
    "product": phrases("product name, output product, output type, produkt, produit, producto, produto"),
}
# Further headings for the fields of lists. In a file of readings, some of these words mean other things.
LIST_HEADINGS = {
    "id": phrases("fleet number, unit no, boiler, process, kiln, site"),
    "group": phrases("vehicle type, model, type, category"),
    "route": ("service",),
    "power": phrases("engine, motor, kw"),
    "air_conditioned": phrases("a/c, aircon, air con"),
    "replaced_bus_age": phrases("old bus age, age of old bus, age"),
    "switch_date": phrases("switched, converted, conversion"),
    "completed": phrases("retrofit date, completion"),
}
CONSUMPTION = phrases("fuel consumption, consumption, fuel economy, economy, mileage, mpg")
# Headings of columns that mean the opposite of the field, so that their "yes" is its "no".
OPPOSITES = {"must_run": phrases("in operating margin, in om")}
MEASURE_HEADINGS = {
    "odometer": phrases("odometer, odo, kilometerstand, km stand"),
    "distance": phrases("distance, mileage, strecke, distancia, пробег"),
    "service": phrases("service, distance, mileage"),
    "output": phrases("output, production, steam, generation, generated, produced"),
    "electricity": phrases(
        "electricity, electric, electrical, elec, strom, stromverbrauch, electricite, electrique, electricidad, "
        "electrico, eletricidade, elektriciteit, elektrik, электроэнергия, 电量, 電力, 電量, charge, charged"
    ),
    "generation": phrases("generation, generated, solar, pv, photovoltaic, photovoltaik, self consumption"),
    "biomass": phrases("biomass, wood"),
    "refrigerant": ("refrigerant",),
    "leakage": ("leakage",),
    "fuel": phrases("fuel, gallons, kraftstoff, carburant"),
}
ANY_AMOUNT = phrases(
    "value, quantity, qty, usage, consumption, consumed, units, volume, amount, menge, verbrauch, wert, valeur, "
    "consommation, consumo, verbruik, tuketimi, расход"
)
VAGUE_AMOUNT = phrases("value, amount, wert, valeur")  # these may as well be money
GENERAL_WORDS = phrases(
    "total, in, of, used, use, energy, net, gross, daily, monthly, annual, yearly, filled, delivered, weight, mass, "
    "meter, metered, billed, actual, import, imported, active, grid, purchased, peak, off, on, day, night, shoulder, "
    "per, month, year, by, for, and, natural, statement, bill, bills, data, log, report, sheet, csv, xlsx, export, "
    "figures, rate, power, dispensed, supplied, pumped, fuelled, fueled, refuelled, refueled"
)
# In another column's heading, these words suggest that a column of kWh is gas and not electricity.
OF_A_GAS_BILL = phrases("mprn, calorific, cv, volume correction, correction factor, brennwert, zustandszahl")
# In a title or a name, these words suggest that a column with a fuel's unit may not be fuel.
NO_FUEL = phrases("water, sewage, sewer, wastewater, compressed air, adblue, wasser, eau, agua")
# A column whose heading has one of these words never holds readings.
NO_AMOUNT = phrases(
    "cost, costs, price, tax, vat, fee, eur, usd, gbp, inr, rs, soc, capacity, demand, economy, adjusted, preis, "
    "kosten, betrag, range, size, duration, emissions, intensity, eui, efficiency, factor, ratio, temperature, temp, "
    "speed, budget, target, forecast, savings, saved, average, avg, max, maximum, balance, stock, calorific, density"
)
# These words rule a column out unless its heading also names the measure, as "Gas for hot water (m3)" does.
OTHER_THINGS = phrases(
    "id, code, hours, hrs, hour, minutes, mins, min, seconds, time, area, level, water, adblue, ad blue, "
    "co2, co2e, carbon, tank"
)
# These words rule a column out unless it also has a unit that fits.
SELDOM_AN_AMOUNT = phrases("no, number, rate, tariff, year, standing, days, count, charges, bill, spend, paid, invoice")
TARIFFS = phrases("peak, offpeak, night, day, shoulder, weekend, evening, ht, nt, nacht, nuit")
NEVER_USE = phrases("export, exported, feed in, reactive, regen, regenerated, received")
NOT_USE = (*NEVER_USE, *phrases("solar, pv, generated"))  # the last three count where generation is read
SURELY_EARLIER = phrases("start, starting, previous, prev, prior, opening, initial, begin, beginning")
EARLIER_READING = (*SURELY_EARLIER, *phrases("from, old, last, out, alt"))
LATER_READING = phrases("end, current, present, closing, final, to, stop, new, this, ending, neu")
STARTS = terms.STARTS
NO_READING_DAY = phrases(
    "posted, modified, invoice, due, paid, printed, created, issued, issue, exported, updated, bill"
)
OF_PEOPLE = phrases("by, driver, operator, attendant, user, initials, signed")  # initials can look like units
OF_THE_ASSET = phrases("built, in service, installed, commissioned, registered, model, expiry, expires, calibrated")

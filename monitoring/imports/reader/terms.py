"""Words in headings and cells that change how values are read, such as "week ending", "cumulative" and "void"."""


def phrases(text: str) -> tuple[str, ...]:
    return tuple(phrase.strip() for phrase in text.split(","))


# In the heading of a column of dates.
DAY = phrases("day, tag, jour, dia")
MONTH = phrases("month, mth, monat, mois, mes, mese, maand")
PERIOD = phrases("period, billing period, zeitraum, periode, periodo")
WEEK = phrases("week, wk, w e, w c, woche, semaine")
YEAR = phrases("year, yr, fy, jahr, annee, ano, anno, 12 months, twelve months")
ENDS = phrases("end, ending, ended, to, until, through, thru, w e, last day, bis, ende, fin, hasta")
STARTS = phrases("start, starting, from, begin, beginning, commencing, w c, first day, von, debut, desde")
EVENTS = phrases("delivery, delivered, fill, filled, refuelled, transaction, purchase, purchased, lieferdatum")

# In the heading of a column of values.
REGISTER = phrases(
    "reading, readings, read, register, index, counter, cumulative, totaliser, totalizer, lifetime, running total, "
    "ytd, year to date, zahlerstand, stand, releve, lectura, meterstand, leitura"
)

SURELY_A_REGISTER = phrases("meter reading, meter read, zahlerstand, meterstand, totaliser, totalizer, ytd, cumulative")
SO_FAR = phrases("ytd, year to date, cumulative, accumulated, running total, running totals")

# In the heading of a column that is not read.
RECEIPTS = phrases("receipt, transaction id, transaction no, session id, session, ticket, docket, voucher, beleg")
MONEY = phrases("amount, cost, total, value, betrag, montant, importe")
NO_PRICE = phrases("discount, tax, vat, rebate, adjustment, balance, change, difference, variance, saving")
DEBIT_OR_CREDIT = phrases("dr cr, d c, c d, debit credit")
MULTIPLIER = phrases(
    "multiplier, multiplying factor, multiplication factor, meter factor, meter constant, ct ratio, ct factor, ct, "
    "mult, mf, scale, scale factor, scaling factor, wandlerfaktor, multiplicateur, multiplicador"
)
SORTS_ROWS = phrases(
    "status, direction, flow, channel, register, scenario, read type, reading type, transaction type, record type, "
    "entry type, row type, line type, data type, value type, document type, tx type, txn type, trans type, "
    "quantity type, measurement, build margin, dr cr, d c, c d, debit credit, statut, estado, richtung"
)
COUNTS = phrases("valid, approved, accepted, confirmed, completed, successful, include, included")  # heads a yes or no
SORTS_ROWS_ALONE = phrases("type, kind, typ, tipo, art, flag")  # as the whole heading
TRADERS = phrases("station, merchant, brand, supplier, vendor, retailer, provider, tankstelle, fournisseur")

# In the cells of a column that is not read.
VOID = phrases(
    "void, voided, cancelled, canceled, cancel, declined, denied, rejected, deleted, duplicate, failed, invalid, "
    "superseded, in error, ignore, disregard, storniert, annule, anulado"
)
NOT_TO_COUNT = phrases(
    "do not count, do not use, not counted, brought forward, carried forward, opening balance, closing balance"
)
CREDIT = phrases("c, cr, credit")
NOT_ACTUAL = phrases("forecast, budget, planned, projected, projection, target, targets, draft")
REVERSED = phrases("reversal, reversed, refund, refunded, credit note, credit memo, chargeback, storno, gutschrift")
NOT_USE = phrases(
    "export, exported, feed in, generation, generated, production, solar, pv, reactive, kvarh, discharge, "
    "forecast, budget, planned, target, projected, einspeisung, injection"
)
BESIDE_NOT_USE = phrases("active, energy, grid, to, kwh, electricity, electric, interval, total, kw, net, usage, power")
ORDINARY = phrases(
    "posted, approved, completed, complete, ok, valid, validated, verified, actual, estimated, estimate, a, e, sale, "
    "purchase, paid, unpaid, billed, invoiced, invoice, bill, settled, final, closed, finished, success, successful, "
    "accepted, confirmed, cleared, read, manual, automatic, auto, smart, customer, measured, metered, normal, good, "
    "import, active, consumption, usage, peak, off, day, night, ac, dc, fast, slow, rapid, full, partial, fill, "
    "in, service, inbound, outbound, debit, card, cash, delivery, delivered"
)
YES = phrases("yes, y, true, 1, x, ja, oui, si, sim, wahr, vrai")
NO = phrases("no, n, false, 0, nein, non, falsch, faux")

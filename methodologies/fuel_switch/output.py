"""A process's output in a year, product by product, and how it compares with the output in its history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from methodologies.common.checks import MISSING, warning
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.doubts import UNREAD
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.sums import add_up
from methodologies.common.year import Year
from methodologies.fuel_switch import equations
from methodologies.fuel_switch.history import History, mixed_output, output_in_words, product_place, total_output
from methodologies.fuel_switch.inputs import Process, SwitchProject
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import UNKNOWN, Choice, Figure, Option, Place
from methodologies.trace.wording import sentence_case, write_list, write_percent

USUAL_GROWTH = 0.1

GROWTH = warning(
    "output.growth",
    "Output has grown",
    "A process's daily output, or that of one of its products, is more than 10% above its history's, so it may no "
    "longer be the existing facility.",
)


@dataclass(frozen=True)
class Output:
    """What a process made in a year.

    `products` has each product's output by its `product_key`, beginning with the one that counts. `ratio` is the lowest
    ratio of output to output in the history, or None for a process with one product.
    """

    products: Mapping[str, Figure]
    ratio: Figure | None = None

    @property
    def counting(self) -> Figure:
        return next(iter(self.products.values()), UNKNOWN)


def output_of(year: Year[SwitchProject], process: Process, window: Span, history: History) -> Output:
    place, log = process.within(year.place), year.ledger.log(process, Measure.OUTPUT)
    year.coverage.require_once(log, window)
    year.coverage.doubts.about_earning(log, window)
    logs = log.products()
    known = [logs[key] for key in history.products]
    for key, of_product in logs.items():
        if known and key not in history.products and of_product.used_in(window):
            _refuse_new_product(year, of_product, window, history, known)

    outputs = {key: _of_product(year, process, logs[key], window, history) for key in history.products}
    if len(outputs) <= 1:
        return Output(outputs)
    if log.touches(window):
        _doubt_unread_products(year, known, window)
    ratios = {
        key: equations.product_ratio(product_place(place, logs[key]), output, history.products[key])
        for key, output in outputs.items()
    }
    lowest_first = sorted(ratios, key=lambda key: ratios[key].value)
    ratio = _lowest(place, [(logs[key], ratios[key]) for key in lowest_first])
    return Output({key: outputs[key] for key in lowest_first}, ratio)


def _of_product(year: Year[SwitchProject], process: Process, log: ReadingLog, window: Span, history: History) -> Figure:
    place, before = product_place(process.within(year.place), log), history.products[log.stream.product_key]
    parts = year.read(log, window)
    if not parts:
        nothing = add_up(place, "output", "Q_y", "Output", [], before.unit.name or "unit")
        return nothing.noting(f"No {output_in_words(log)} was read {window.during}, so those days earn nothing.")
    output = total_output(year, process, place, parts, "Q_y")
    if not (output.known and before.known):
        return UNKNOWN
    if output.unit.dimension != before.unit.dimension:
        return mixed_output(year, process, [output, before])
    growth = (output.to(before.unit.name) / window.days) / (before.value / history.span.days) - 1
    if exceeds(growth, USUAL_GROWTH) and not history.has_gap:  # a gap's days would count as days with no output
        year.checks.add(
            GROWTH,
            f"The daily {output_in_words(log)} of {process.title} {window.during} is {write_percent(growth)} above "
            "its history's. Show that its capacity has not been raised.",
            log.address,
            window,
        )
    return output


def _lowest(place: Place, lowest_first: Sequence[tuple[ReadingLog, Figure]]) -> Figure:
    """Return the lowest of the products' ratios, with a note that lists them all."""
    (counting, lowest), *others = lowest_first
    options = [Option(sentence_case(_name(counting)), "No product has a lower ratio.", True, lowest)]
    options += [Option(sentence_case(_name(log)), "Its ratio is no lower.", False, ratio) for log, ratio in others]
    figure = equations.lowest_ratio(place, [ratio for _, ratio in lowest_first])
    return figure.noting(Choice("Which product counts?", options))


def _name(log: ReadingLog) -> str:
    """Return words that tell one product from the process's others, even if its readings name none."""
    return output_in_words(log) if log.stream.product else "output that names no product"


def _refuse_new_product(
    year: Year[SwitchProject], log: ReadingLog, window: Span, history: History, known: Sequence[ReadingLog]
) -> None:
    year.checks.add(
        MISSING,
        f"{log.subject.title} has {_name(log)} {window.during}, and none in its history, {history.span}. The history "
        f"has {write_list([_name(other) for other in known])}. Give the same product the same name in all its "
        "readings, or enter this one's history.",
        log.address,
        window,
    )


def _doubt_unread_products(year: Year[SwitchProject], products: Sequence[ReadingLog], window: Span) -> None:
    for log in products:
        if not log.touches(window):
            year.checks.add(
                UNREAD,
                f"{log.subject.title} has no {_name(log)} {window.during}. The lowest ratio among its products "
                "counts, so it earns nothing. Enter those readings, or 0 if none was made.",
                log.address,
                window,
            )

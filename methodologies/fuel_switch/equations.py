from typing import Annotated

from methodologies.fuel_switch.text import HISTORY, PROCESSES, PRODUCTS, TEXT
from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term, Terms, smallest, total

Output = Annotated[Term, "Q_y"]
HistoryOutput = Annotated[Term, "Q_hist"]
Ratio = Annotated[Term, "r_y"]


@equation("BE_y", "t", TEXT.cite("4"), [PROCESSES])
def baseline(processes: Annotated[Terms, "BE_i,y"]) -> Term:
    """Baseline emissions."""
    return total(processes)


@equation("BE_i,y", "t", TEXT.cite("4"))
def process_baseline(output: Output, baseline_factor: Annotated[Term, "EF_BL,i"]) -> Term:
    """Baseline emissions of a process."""
    return output * baseline_factor


@equation("EF_BL,i", "t/GJ", TEXT.cite_part("paras 4 and 8(a)"), [HISTORY])
def baseline_factor(emissions: Annotated[Terms, "CO2_hist"], output: HistoryOutput) -> Term:
    """Emissions per unit of output before the switch."""
    return total(emissions) / output


@equation("CO2_hist", "t", TEXT.cite("4"))
def history_emissions(energy: Annotated[Term, "E_hist"], co2_factor: Annotated[Term, "EF_CO2"]) -> Term:
    """Emissions before the switch."""
    return energy * co2_factor


@equation("E_BL,y", "GJ", TEXT.cite("10"))
def baseline_energy(history_energy: Annotated[Term, "E_hist"], output: Output, history_output: HistoryOutput) -> Term:
    """Energy of an old fuel that the year's output would have taken."""
    return history_energy * output / history_output


@equation("r_p,y", "", TEXT.cite("4"))
def product_ratio(output: Output, history_output: HistoryOutput) -> Term:
    """Output over output in the history."""
    return output / history_output


@equation("r_y", "", TEXT.cite("4"), [PRODUCTS])
def lowest_ratio(products: Annotated[Terms, "r_p,y"]) -> Term:
    """Lowest ratio of output among the products."""
    return smallest(products)


@equation("BE_i,y", "t", TEXT.cite_part("paras 4 and 8(a)"), [HISTORY])
def baseline_by_ratio(emissions: Annotated[Terms, "CO2_hist"], ratio: Ratio) -> Term:
    """Baseline emissions of a process with several products."""
    return total(emissions) * ratio


@equation("E_BL,y", "GJ", TEXT.cite("10"))
def baseline_energy_by_ratio(history_energy: Annotated[Term, "E_hist"], ratio: Ratio) -> Term:
    """Energy of an old fuel that the year's products would have taken."""
    return history_energy * ratio


@equation("PE_y", "t", TEXT.cite("5"))
def project(processes: Annotated[Terms, "PE_i,y"]) -> Term:
    """Project emissions."""
    return total(processes)


@equation("PE_i,y", "t", TEXT.cite("5"))
def fuel_emissions(energy: Annotated[Term, "E"], co2_factor: Annotated[Term, "EF_CO2"]) -> Term:
    """Emissions from fuel."""
    return energy * co2_factor

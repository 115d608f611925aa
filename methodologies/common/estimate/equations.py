from typing import Annotated

from methodologies.trace.equations import equation
from methodologies.trace.formulas import Term, Terms, lowest, total

Days = Annotated[Term, "d"]
Ratio = Annotated[Term, "r"]
Baseline = Annotated[Term, "BE"]
Project = Annotated[Term, "PE"]
PlannedBaseline = Annotated[Term, "BE_est"]
PlannedProject = Annotated[Term, "PE_est"]


@equation("X_plan", None)
def planned_amount(
    yearly: Annotated[Term, "X"], number: Annotated[Term, "n"], days: Days, year_days: Annotated[Term, "d_y"]
) -> Term:
    """Planned amount."""
    return yearly * number * days / year_days


@equation("E", "GJ")
def planned_energy(per_unit: Annotated[Term, "SEC"], activity: Annotated[Term, "X"]) -> Term:
    """Planned energy."""
    return per_unit * activity


@equation("X_PJ", None)
def after_saving(before: Annotated[Term, "X"], saving: Annotated[Term, "s"]) -> Term:
    """Planned use, after the saving."""
    return before * (1 - saving)


@equation("X_break-even", None)
def break_even(use: Annotated[Term, "X"], baseline: Baseline, project: Project) -> Term:
    """Use at which the reductions vanish."""
    return use * baseline / project


@equation("X_break-even", None)
def break_even_with_leakage(
    use: Annotated[Term, "X"],
    baseline: Baseline,
    project: Project,
    baseline_methane: Annotated[Terms, "CH4_BL"],
    project_methane: Annotated[Terms, "CH4_PJ"],
    warming_potential: Annotated[Term, "GWP_CH4"],
    lng: Annotated[Terms, "LE_LNG"],
) -> Term:
    """Use at which the reductions vanish, with upstream leakage."""
    before = baseline + total(baseline_methane) * warming_potential
    return use * lowest(
        baseline / project, before / (project + total(project_methane) * warming_potential + total(lng))
    )


@equation("X", None)
def for_some_days(whole: Annotated[Term, "X_all"], days: Days, all_days: Annotated[Term, "d_all"]) -> Term:
    """Part of the estimate, for some of its days."""
    return whole * days / all_days


@equation("r", "")
def activity_ratio(actual: Annotated[Terms, "A"], planned: Annotated[Terms, "A_est"]) -> Term:
    """Activity over planned activity."""
    return total(actual) / total(planned)


@equation("Δ_A", "t")
def by_activity(ratio: Ratio, baseline: PlannedBaseline, project: PlannedProject) -> Term:
    """Activity."""
    return (ratio - 1) * (baseline - project)


@equation("Δ_BE", "t")
def by_baseline(baseline: Baseline, ratio: Ratio, planned: PlannedBaseline) -> Term:
    """Baseline per unit of activity."""
    return baseline - ratio * planned


@equation("Δ_PE", "t")
def by_project(project: Project, ratio: Ratio, planned: PlannedProject) -> Term:
    """Project emissions per unit of activity."""
    return ratio * planned - project

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from methodologies.trace.document import Trace
from methodologies.trace.sensitivity import recalculated, slopes
from tests.cases import case


@pytest.mark.parametrize("name", ["buses-programme", "vehicles-sampled", "switch-programme", "buildings-stoves"])
def test_slopes_agree_with_trying_each_input(name):
    trace, top = Trace(calculate(validate_project(case(name))).trace()), "period:1/reductions"
    found = slopes(trace, top)
    inputs = [key for key in trace.basis([top]) if trace[key]["kind"] != "calculated" and trace[key]["value"]]

    for key in inputs[:: len(inputs) // 15 + 1]:
        step = trace[key]["value"] * 1e-5
        below, above = (recalculated(trace, top, {key: trace[key]["value"] + move}) for move in (-step, step))
        assert found.get(key, 0) * step == pytest.approx((above - below) / 2, rel=1e-3, abs=1e-9), key
    assert any(found[key] for key in inputs)

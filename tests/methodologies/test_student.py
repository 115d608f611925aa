import math

import pytest
from scipy.special import stdtrit

from methodologies.trace.student import student_t_quantile


@pytest.mark.parametrize("probability", [0.05, 0.5, 0.9, 0.95, 0.975, 0.995])
def test_it_agrees_with_scipy(probability):
    degrees = [*range(1, 1100), 1.5, 7.25, 10**4, 10**5, 10**8]

    quantiles = [student_t_quantile(probability, each) for each in degrees]

    assert quantiles == pytest.approx(list(stdtrit(degrees, probability)), rel=1e-10, abs=1e-15)


@pytest.mark.parametrize(("probability", "degrees"), [(0.95, 0), (0.95, -1), (0.95, math.nan), (1, 5)])
def test_it_is_no_number_outside_its_range(probability, degrees):
    assert math.isnan(student_t_quantile(probability, degrees))

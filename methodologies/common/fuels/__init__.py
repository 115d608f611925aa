"""From a quantity of fuel to its energy, its emissions and its upstream leakage."""

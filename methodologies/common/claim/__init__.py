"""The steps from reductions to the claim: the small-scale limit, the deficit, and rounding down to whole tonnes."""

"""The code that every methodology shares: inputs, readings, fuels, leakage, sampling and the claim."""

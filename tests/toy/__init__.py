"""A made-up methodology that lives only here. It proves that a new one needs no change to shared code."""

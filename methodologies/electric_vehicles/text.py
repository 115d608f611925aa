"""The text of AMS-III.C version 12, and our interpretations of what it leaves open."""

from methodologies.trace.sources import Interpretation, Text

TEXT = Text("AMS-III.C", "12", "Emission reductions by electric and hybrid vehicles", "as marked up for EB 55")

SILENT_VEHICLES = Interpretation(
    "A drawn vehicle that never reports counts as 0",
    "The sample is every drawn vehicle that was in service. Leaving out those without a reading would favour the "
    "vehicles that are used most.",
)
ENERGY_FROM_SAMPLE = Interpretation(
    "Energy from a sample is a deviation",
    "Para 9 wants the energy of all vehicles monitored. Where owners' vehicles cannot all be metered, the sample's "
    "energy is scaled by service, using the mean and never its lower bound. That needs approval as a deviation.",
)

"""Figures that carry a unit and remember where they came from."""

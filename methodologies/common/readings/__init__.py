"""Readings, from the totals that a source gives to the figures that equations take."""

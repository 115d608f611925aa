"""Stored results: keeping each project's up to date, and adding them up for a programme of activities."""

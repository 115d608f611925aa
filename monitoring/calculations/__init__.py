"""Stored results: keeping each project's result up to date, and adding results up for a programme of activities."""

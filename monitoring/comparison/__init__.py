"""Comparison of two revisions of a project, in tonnes."""

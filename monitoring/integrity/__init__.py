"""Keeping the history as it was written, and finding out where it is not."""

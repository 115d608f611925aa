"""The estimate in advance, and each period against it."""

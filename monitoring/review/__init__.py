"""Validation and verification: a developer submits a frozen version, and a verifier gives an opinion on it."""

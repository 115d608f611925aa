"""The pages of validation and verification, which both sides share."""

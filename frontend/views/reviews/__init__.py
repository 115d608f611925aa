"""The pages of validation and verification, which the developer and the verifier share."""

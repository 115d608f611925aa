"""The audit package: a zip file with all that is needed to check a result elsewhere."""

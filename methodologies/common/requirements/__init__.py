"""A methodology's requirements other than its equations: conditions, declarations and the sources of parameters."""

"""Background jobs: which one is next, and how it is run."""

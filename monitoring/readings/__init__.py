"""Storage of readings, and their retrieval as rows, pages or sums."""

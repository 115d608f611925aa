"""Writing readings, and getting them back as rows, pages or sums."""

"""Operations on a whole project: creating it from a file, exporting it, renewing it and reverting a change."""

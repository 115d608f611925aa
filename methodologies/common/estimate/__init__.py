"""The ex-ante estimate of a project's reductions, and the comparison of each monitoring period with it."""

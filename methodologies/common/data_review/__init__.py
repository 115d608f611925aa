"""The data review: one table of activity and energy by asset and month, and the tests that doubt it."""

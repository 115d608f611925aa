"""The data review: a table of activity and energy by asset and month, and the tests that look for faults in it."""

"""The code that turns the totals of a `ReadingSource` into checked figures for the equations."""

"""Data that a review freezes: the submitted revision, the validated estimate and the figures of verified periods."""

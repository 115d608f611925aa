"""What a submission fixes: the submitted version, the registered estimate and the figures of verified periods."""

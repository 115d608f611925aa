"""Work on a whole installation: the audit of its stored history, and the watchdog that resumes unfinished work."""

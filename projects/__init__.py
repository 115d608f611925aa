"""Who works on what, what each project consists of, and every change to it."""

"""The data review's pages. The developer sees them for any revision, and the verifier for the submitted one."""

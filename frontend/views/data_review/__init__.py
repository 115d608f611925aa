"""The data review's pages. The developer has them for any version, and the verifier for the submitted one."""

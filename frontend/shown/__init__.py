"""Code that prepares stored data for templates. The pages of a project and of a review share it."""

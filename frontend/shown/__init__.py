"""Stored things, made ready for templates. The pages of a project and of a review share them."""

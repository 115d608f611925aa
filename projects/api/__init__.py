"""What every endpoint shares: tokens, the error shape and the base view."""

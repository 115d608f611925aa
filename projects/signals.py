from django.dispatch import Signal

# Sent with `change` at the end of the transaction that makes a revision. A receiver that raises undoes it.
revised = Signal()

"""One cap on a ball. Read `galerkin.py` first, and then `resolvent.py`."""

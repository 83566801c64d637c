"""Programs as formulas. `solver.py` is the only module that imports z3."""

"""Programs as formulas. Start at terms.py and execution.py; only `solver/` knows z3."""

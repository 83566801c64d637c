"""Compares source and machine code on unknown inputs, with z3. Start at exploration.py."""

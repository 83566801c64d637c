"""The source's clauses and functions as the article's formulas.

Start at clauses.py. It never knows a machine, or where a variable is kept.
"""

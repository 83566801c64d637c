"""Proves formulas about integers and arrays, in steps that Mizar can follow.

Start at scope.py, where a goal becomes lines of proof; search.py finds the steps. It never knows a
machine, an instruction or a statement of the source.
"""

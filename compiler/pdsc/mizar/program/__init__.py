"""The machine code as one Mizar term, which every article starts from.

Start at definition.py. It never knows a run or a contract.
"""

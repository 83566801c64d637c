"""Follows the machine code along every path, and writes the proof that it keeps the contracts.

Start at paths.py. It never knows how a formula is proved, or how the last theorem is worded.
"""

"""The theorem about one run, for `pdsc certify`.

Start at theorem.py. It never knows the source.
"""

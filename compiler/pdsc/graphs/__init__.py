"""Graphs of names, for the front end and the optimiser alike."""

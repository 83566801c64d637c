"""Formulas that hold in every state that the runs have shown. Nothing here asks a solver."""

"""One optimisation a file. `pipeline/levels.py` puts them in order."""

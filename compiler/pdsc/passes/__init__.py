"""One optimisation a file. `pipeline.py` puts them in order."""

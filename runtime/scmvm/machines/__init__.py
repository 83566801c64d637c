"""One file a machine: its operations and its step. effects.py says as data what each does."""

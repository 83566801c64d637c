"""Differential testing: compiled code against the interpreter."""

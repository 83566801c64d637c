"""Finds invariants, measures and contracts that a program does not state. Start at search.py.

Guess, then check. What is found here is only text: it is added to the program as ordinary clauses,
and `pdsc.prove` proves that program afresh. So a fault here can lose a proof, and cannot fake one.
"""

from pdsc.infer.annotating import Found, annotated, insertions
from pdsc.infer.search import Inference, infer

__all__ = ["Found", "Inference", "annotated", "infer", "insertions"]

"""Articles for the Mizar verifier: a program's definition, and the proof of one of its runs."""

from pdsc.mizar.articles import Certificate, article, certify
from pdsc.mizar.limits import ExportError

__all__ = ["Certificate", "ExportError", "article", "certify"]

"""Emulators for SCM, SCM(R) and SCMPDS."""

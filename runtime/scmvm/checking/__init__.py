"""Checks machine code for all inputs without running it. It knows nothing of any compiler."""

from scmvm.checking.flow import Problem, Report, check_code

__all__ = ["Problem", "Report", "check_code"]

"""Checks machine code for all inputs. It knows nothing of any compiler.

rules.py has each kind of warning, as a question put to a `Situation`. flow.py puts the questions
on every path of the code, and watching.py on real runs, to confirm what a path only suggests.
"""

from scmvm.checking.flow import check_code
from scmvm.checking.reports import Problem, Report
from scmvm.checking.watching import check_by_runs

__all__ = ["Problem", "Report", "check_by_runs", "check_code"]

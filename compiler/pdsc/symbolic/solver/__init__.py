"""All that pdsc knows of z3. Start at questions.py."""

from pdsc.symbolic.solver.process import solver_obstacle
from pdsc.symbolic.solver.questions import Answer, Dialogue, Status, each_impossible, solve

__all__ = ["Answer", "Dialogue", "Status", "each_impossible", "solve", "solver_obstacle"]

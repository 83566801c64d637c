"""What is raised where a proof cannot go on."""

from pdsc.frontend import tree


class NoArgument(Exception):
    """z3 proved it, but no steps were found that Mizar can follow."""

    def __init__(self, at: tree.Position, what: str, advice: str = "") -> None:
        self.at, self.what, self.advice = at, what, advice

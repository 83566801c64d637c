"""Picks from the guesses a few that prove each other, and the program's obligations.

First a counter-model drops all the guesses that it breaks, again and again. Then it works
backwards: for each obligation it finds a least set of guesses that give it, and each of those
becomes a goal in turn. A guess that cannot be shown is dropped, and what rested on it is redone.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from pdsc.infer.asking import LONGER, Asker
from pdsc.infer.goals import Checkpoint, Guess, Point
from pdsc.prove.discharge import Attempt
from pdsc.prove.obligations import Obligation
from pdsc.symbolic import terms
from pdsc.symbolic.solver import Status
from pdsc.symbolic.terms import Term

Guesses = dict[Guess, None]  # a set that keeps its order


class Goal(NamedTuple):
    key: Hashable
    point: Point
    formula: Term


class Task:
    """Obligations that must all be met in the same way: one, or those of one measure."""

    def __init__(self, members: list[tuple[Obligation, Point]]) -> None:
        self.members = members
        self.way = 0  # the measure that is being tried

    @property
    def is_lost(self) -> bool:
        return self.way == len(self.members[0][0].goals)

    def goals(self) -> list[Goal]:
        if self.is_lost:
            return []
        return [Goal((each, self.way), point, each.goals[self.way]) for each, point in self.members]


class Selection:
    def __init__(
        self, asker: Asker, guesses: list[Guess], checkpoints: list[Checkpoint], tasks: list[Task]
    ) -> None:
        """The guesses come in the order in which they are preferred."""
        self.asker = asker
        self.alive: Guesses = dict.fromkeys(guesses)
        self.checkpoints = checkpoints
        self.tasks = tasks
        self._supports: dict[Hashable, Guesses] = {}
        self._longer: dict[Hashable, Attempt] = {}  # for the goals that have needed one
        self._may_insist = False

    def drop_by_counter_models(self) -> None:
        has_dropped = True
        while has_dropped:
            has_dropped = False
            for checkpoint in self.checkpoints:
                while self._drop_at(checkpoint):
                    has_dropped = True

    def _drop_at(self, checkpoint: Checkpoint) -> bool:
        goals = {
            guess: goal
            for guess, goal in checkpoint.goals.items()
            if guess in self.alive and not self.asker.is_hard(goal) and not _has_quantifier(goal)
        }
        answer = self.asker.counter_model(checkpoint.point, list(goals.values()), self.alive)
        if answer.status is not Status.SATISFIABLE:
            return False
        broken = [guess for guess, goal in goals.items() if answer.values.get(goal) == 0]
        for guess in broken:
            del self.alive[guess]
        return bool(broken)

    def may_reach_all(self) -> bool:
        """Whether the obligations might follow if all the guesses held."""
        for task in self.tasks:
            while not all(map(self._may_follow, task.goals())):
                task.way += 1
            if task.is_lost:
                return False
        return True

    def _may_follow(self, goal: Goal) -> bool:
        """With products, or many quantifiers, the solver often gives up on what is true."""
        status = self._can_fail(goal, self.alive)
        if status is Status.UNKNOWN:
            is_nonlinear = any(map(terms.is_nonlinear, terms.subterms([goal.formula])))
            return is_nonlinear or _has_quantifier(goal.formula)
        return status is Status.UNSATISFIABLE

    def select(self, is_all_or_nothing: bool) -> Guesses:
        """The guesses that the tasks need, other than the lost ones."""
        self._may_insist = is_all_or_nothing
        while True:
            needed = self._try_once()
            if needed is not None:
                return needed
            if is_all_or_nothing and any(task.is_lost for task in self.tasks):
                return {}

    def _try_once(self) -> Guesses | None:
        """None if it had to give up a guess or a measure."""
        needed: Guesses = {}
        for task in self.tasks:
            if not all(self._find_support(goal, needed) for goal in task.goals()):
                task.way += 1
                return None
        checked: set[Guess] = set()
        while unchecked := [guess for guess in needed if guess not in checked]:
            for guess in unchecked:
                checked.add(guess)
                if not all(self._find_support(goal, needed) for goal in self._goals_of(guess)):
                    del self.alive[guess]
                    return None
        return needed

    def _goals_of(self, guess: Guess) -> Iterator[Goal]:
        for number, (point, goals) in enumerate(self.checkpoints):
            if guess in goals:
                yield Goal((guess, number), point, goals[guess])

    def _can_fail(self, goal: Goal, guesses: Guesses) -> Status:
        return self.asker.can_fail(goal.point, goal.formula, guesses, self._longer.get(goal.key))

    def _follows(self, goal: Goal, guesses: Guesses) -> bool:
        return self._can_fail(goal, guesses) is Status.UNSATISFIABLE

    def _find_support(self, goal: Goal, needed: Guesses) -> bool:
        """Adds to the needed guesses as few as it can."""
        support = self._supports.get(goal.key)
        if support is None or not support.keys() <= self.alive.keys():
            support = self._new_support(goal, needed)
            if support is None and self._may_insist:
                support = self._support_by_insisting(goal, needed)
            if support is None:
                return False
            self._supports[goal.key] = support
        needed.update(support)
        return True

    def _support_by_insisting(self, goal: Goal, needed: Guesses) -> Guesses | None:
        self._longer.pop(goal.key, None)
        if not self.asker.is_hard(goal.formula):
            return None
        if self._can_fail(goal, self.alive) is Status.SATISFIABLE:
            return None
        for attempt in LONGER:
            self._longer[goal.key] = attempt
            support = self._new_support(goal, needed)
            if support is not None:
                return support
        return None

    def _new_support(self, goal: Goal, needed: Guesses) -> Guesses | None:
        resting = {guess for _, guess in goal.point.facts}
        given = {guess: None for guess in needed if guess in resting}
        if self._follows(goal, given):
            return given
        others = [guess for guess in self.alive if guess in resting and guess not in needed]
        more = self._least(goal, given, others)
        return None if more is None else given | dict.fromkeys(more)

    def _least(self, goal: Goal, given: Guesses, others: list[Guess]) -> list[Guess] | None:
        """Too many facts can also hide a proof, so the preferred ones are tried first."""
        count = 8
        while not self._follows(goal, given | dict.fromkeys(others[:count])):
            if count >= len(others):
                return None
            count *= 3
        return self._halved(goal, given, others[:count])

    def _halved(self, goal: Goal, given: Guesses, enough: list[Guess]) -> list[Guess]:
        """Junker's QuickXplain. The given ones fall short, but not with those that are enough."""
        if len(enough) <= 1:
            return enough
        front, back = enough[: len(enough) // 2], enough[len(enough) // 2 :]
        with_front = given | dict.fromkeys(front)
        of_back = [] if self._follows(goal, with_front) else self._halved(goal, with_front, back)
        with_back = given | dict.fromkeys(of_back)
        if of_back and self._follows(goal, with_back):
            return of_back
        return self._halved(goal, with_back, front) + of_back

    def without_spares(self, needed: Guesses) -> Iterator[Guesses]:
        """Ever smaller sets that still do, as a later guess may do an earlier one's work."""
        for spare in [guess for guess in reversed(self.alive) if guess in needed]:
            rest = {guess: None for guess in needed if guess != spare}
            goals = [goal for task in self.tasks for goal in task.goals()]
            goals += [goal for guess in rest for goal in self._goals_of(guess)]
            leaning = [goal for goal in goals if spare in self._supports[goal.key]]
            if all(self._follows(goal, rest) for goal in leaning):
                self._supports.update((goal.key, rest) for goal in leaning)
                needed = rest
                yield needed


def _has_quantifier(formula: Term) -> bool:
    return any(term.op in terms.BINDERS for term in terms.subterms([formula]))

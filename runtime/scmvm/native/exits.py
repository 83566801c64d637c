"""How translated code leaves its function: always in the state of a path's last checkpoint."""

from functools import cache

from scmvm.native.builder import Builder
from scmvm.native.layout import Control
from scmvm.native.path import Path

COUNTERS = "counters"
_MOST_KEPT = 6  # stores to fixed cells that go on waiting past a checkpoint


class Exits:
    def __init__(self, builder: Builder, counting: bool) -> None:
        self._builder, self._counting = builder, counting
        self._leave = builder.new_block()
        self._ic = builder.new_phi(self._leave)
        self._fuel = builder.new_phi(self._leave)
        # When counting, the positions that each counter stands for.
        self.trails: list[tuple[int, ...]] = []

    def checkpoint(self, path: Path, position: int, previous: int | None = None) -> None:
        """Makes the path's stores to computed addresses, so that it can leave from here."""
        fixed = [address for address in path.waiting if path.is_fixed(address)]
        path.flush(but=fixed[-_MOST_KEPT:])
        self.set_exit(path, position, previous)

    def set_exit(self, path: Path, ic: str | int, previous: int | None = None) -> None:
        """The block that leaves in the present state is written once it is needed."""
        builder = self._builder
        waiting = dict(path.waiting)
        fuel = path.fuel_left()
        trail = path.trail

        def exit_block() -> str:
            current = builder.block
            builder.block = block = builder.new_block()
            path.store(waiting)
            self.count(trail)
            if previous is not None:
                self._tell(Control.PREVIOUS, previous)
            builder.jump(self._leave, str(ic), builder.operand(fuel))
            builder.block = current
            return block

        path.exit = cache(exit_block)

    def count(self, trail: tuple[int, ...]) -> None:
        if self._counting and trail:
            value = self._builder.value
            counter = value(f"getelementptr i64, ptr @{COUNTERS}, i64 {len(self.trails)}")
            more = value(f"add i64 {value(f'load i64, ptr {counter}')}, 1")
            self._builder.emit(f"store i64 {more}, ptr {counter}")
            self.trails.append(trail)

    def finish(self, reserve: int) -> str:
        """Writes the block where all exits meet, which gives back the reserve of fuel.

        Gives the text of the whole module.
        """
        builder = self._builder
        builder.block = self._leave
        self._tell(Control.IC, self._ic)
        builder.emit(f"ret i64 {builder.value(f'add i64 {self._fuel}, {reserve}')}")
        if not self.trails:
            return builder.text()
        return builder.text(f"@{COUNTERS} = global [{len(self.trails)} x i64] zeroinitializer\n")

    def _tell(self, field: Control, value: str | int) -> None:
        place = self._builder.value(f"getelementptr i64, ptr %control, i64 {field:d}")
        self._builder.emit(f"store i64 {value}, ptr {place}")

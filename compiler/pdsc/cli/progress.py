"""A progress bar for long work, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pdsc.cli.terminal import is_terminal


@contextmanager
def progress_bar(noun: str, total: int) -> Iterator[Callable[[], None]]:
    """Gives the function to call when one more piece of work is done."""
    if not is_terminal(sys.stderr):
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), noun)
    # No thread redraws it, since workers are forked while it shows.
    with progress.Progress(
        *columns,
        progress.TimeRemainingColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=is_terminal(sys.stdout),
    ) as bar:
        task = bar.add_task(noun, total=total)
        yield lambda: bar.update(task, advance=1, refresh=True)


@contextmanager
def share_bar(noun: str) -> Iterator[Callable[[float], None]]:
    """Gives the function to tell what share of a budget is spent."""
    shown = 0
    with progress_bar(noun, 100) as advance:

        def show(share: float) -> None:
            nonlocal shown
            while shown < int(share * 100):
                shown += 1
                advance()

        yield show

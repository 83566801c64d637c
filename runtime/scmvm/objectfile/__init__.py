"""The text form of a program: `reader.read` and `writer.write`."""

from scmvm.machines.model import Machine
from scmvm.machines.scm import SCM
from scmvm.machines.scm_ring import SCM_RING
from scmvm.machines.scmpds import SCMPDS

PLAIN_FORMAT, FORMAT_WITH_PRINTS = 1, 2
LATEST_FORMAT = FORMAT_WITH_PRINTS
MACHINES = (SCMPDS, SCM, SCM_RING)


def machine_of_file(name: str) -> Machine | None:
    """The machine that the file's extension stands for, in capitals or not."""
    return next((m for m in MACHINES if name.lower().endswith(m.extension)), None)

"""The script that runs z3, in a process of its own. It is the only file that imports z3.

A request is a line of JSON: [session, commands], where null for the commands ends the session.
The reply is {"outputs": one for each command}, or {"error": text} at the first that fails.
"""

import json
import os
import signal
import sys
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any

MOST_MEGABYTES = 4000


def read_requests(requests: SimpleQueue[str]) -> None:
    """In a thread, so that the process ends with pdsc even while z3 is busy."""
    for line in sys.stdin:
        requests.put(line)
    os._exit(0)


def serve(z3: Any, requests: SimpleQueue[str]) -> None:
    contexts: dict[int, Any] = {}
    while True:
        session, commands = json.loads(requests.get())
        if commands is None:
            contexts.pop(session, None)
            continue
        try:
            if session not in contexts:
                contexts[session] = z3.Context()
            context = contexts[session].ref()
            reply(outputs=[z3.Z3_eval_smtlib2_string(context, each) for each in commands])
        except z3.Z3Exception as error:
            reply(error=str(error))


def reply(**fields: object) -> None:
    print(json.dumps(fields), flush=True)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for pdsc, which ends this process
    sys.path[:] = json.loads(sys.stdin.readline())
    try:
        z3 = import_module("z3")
        z3.set_param("memory_max_size", MOST_MEGABYTES)
    except Exception as error:
        reply(error=str(error))
        return
    reply(outputs=[])
    requests: SimpleQueue[str] = SimpleQueue()
    Thread(target=read_requests, args=[requests], daemon=True).start()
    serve(z3, requests)


if __name__ == "__main__":
    main()

"""Reading input files, and writing output files whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterable

from pdsc.cli.exits import UsageError
from scmvm.errors import Diagnostic, FileError, did_you_mean
from scmvm.text import MAX_FILE_BYTES, decode, quote

STANDARD_STREAM = "-"
_MOST_NAMES_COMPARED = 2000
_STREAM_DEVICES = {"/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}


def display_name(path: str) -> str:
    return "<stdin>" if path == STANDARD_STREAM else path


def file_error(path: str, message: str) -> FileError:
    """An error about a file as a whole."""
    return FileError([Diagnostic(display_name(path), 0, 0, message, "")])


def read_text(path: str) -> str:
    """The normalised text of a file in any common encoding; `-` is standard input."""
    try:
        if path == STANDARD_STREAM:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise file_error(path or "''", f"no such file{_similar_file(path)}") from None
    except OSError as error:
        raise file_error(path, f"cannot read it: {_reason(error)}") from None
    if len(data) > MAX_FILE_BYTES:
        message = f"the file is too large: the limit is {MAX_FILE_BYTES >> 20} MiB"
        raise FileError([Diagnostic(display_name(path), 1, 1, message, decode(data[:40]))])
    return decode(data)


def check_output(path: str | None, inputs: Iterable[str]) -> None:
    """Refuse an output that is one of the inputs, under whatever name."""
    if path == "":
        raise UsageError("the output file's name is empty")
    if path is None or path == STANDARD_STREAM or not os.path.isfile(path):
        return
    for source in inputs:
        try:
            found = os.fstat(0) if source == STANDARD_STREAM else os.stat(source)
        except OSError:
            continue
        if os.path.samestat(found, os.stat(path)):
            raise UsageError(f"the output {quote(path, 200)} would overwrite the input; rename it")


def write_output(path: str | None, content: str | bytes, inputs: Iterable[str] = ()) -> None:
    """Write UTF-8 to the file, or to standard output if the path is None or `-`."""
    check_output(path, inputs)
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    if path is None or path == STANDARD_STREAM or path in _STREAM_DEVICES:
        # Going by the device's name would replace a file that the stream is appended to.
        stream = sys.stderr if _STREAM_DEVICES.get(path or "") == 2 else sys.stdout
        stream.flush()
        unwritten = memoryview(data)
        while unwritten:  # an unbuffered stream may take only a part
            unwritten = unwritten[stream.buffer.write(unwritten) :]
        stream.flush()
        return
    try:
        if path.endswith(os.sep) or (os.path.exists(path) and not os.path.isfile(path)):
            with open(path, "wb") as device:
                device.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise file_error(path, "cannot write it: its folder does not exist") from None
    except OSError as error:
        raise file_error(path, f"cannot write it: {_reason(error)}") from None


def _replace(path: str, data: bytes) -> None:
    """Write beside the file, then rename: no failure leaves it half written."""
    exists = os.path.exists(path)
    if exists and not os.access(path, os.W_OK):
        raise PermissionError("the file is read-only")
    temporary = os.path.join(os.path.dirname(path), f".pdsc-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if exists:
                os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
            file.write(data)
        os.replace(temporary, path)
    finally:
        if os.path.exists(temporary):
            os.unlink(temporary)


def _reason(error: OSError) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    return (error.strerror or str(error)).lower()


def _similar_file(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        return did_you_mean(name, os.listdir(folder or ".")[:_MOST_NAMES_COMPARED])
    except OSError:
        return ""

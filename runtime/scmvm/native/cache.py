"""Keeps compiled code between runs, in the user's own cache folder. Any trouble is a miss."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from zlib import crc32

_LARGEST_FILE = 4 << 20


def cached(name: str, recipe: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gives. `recipe` holds all that this depends on."""
    key = recipe.encode()
    folder = _folder()
    if folder is None:
        return make()
    path = os.path.join(folder, f"{name}-{crc32(key):08x}.bin")
    with suppress(OSError):
        if code := _read(path, key):
            return code
    code = make()
    with suppress(OSError):
        _write(path, _seal(key, code) + code)
    return code


def _folder() -> str | None:
    if chosen := os.environ.get("PDSC_CACHE"):
        return None if chosen == "off" else chosen
    from platformdirs import user_cache_dir

    folder = user_cache_dir("pdsc", appauthor=False, opinion=False)
    return folder if os.path.isabs(folder) else None  # as when the user has no home


def _seal(key: bytes, code: bytes) -> bytes:
    """What stands before the code: the whole recipe, and a checksum."""
    return key + crc32(code).to_bytes(4, "little") + len(code).to_bytes(4, "little")


def _read(path: str, key: bytes) -> bytes | None:
    """The code will be run, so a file that someone else could have written does not count."""
    if not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        if sys.platform != "win32" and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
            return None
        seal, code = file.read(len(_seal(key, b""))), file.read(_LARGEST_FILE)
    return code if seal == _seal(key, code) else None


def _write(path: str, content: bytes) -> None:
    os.makedirs(os.path.dirname(path), 0o700, exist_ok=True)
    temporary = f"{path}.{os.urandom(6).hex()}.tmp"
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
        os.replace(temporary, path)
    finally:
        if os.path.exists(temporary):
            os.unlink(temporary)

"""The dependencies. All else is in pyproject.toml.

Some have wheels only for 64-bit CPython on common systems, and pdsc works without them. Markers
cannot see the word size or the C library, so those are judged here, by the Python that builds.
"""

import platform
import struct
import sys

LINUX = (
    "sys_platform == 'linux' and (platform_machine == 'x86_64' or platform_machine == 'aarch64')"
)
WINDOWS = "platform_machine == 'AMD64'"
MAC = "sys_platform == 'darwin'"


def on(*systems: str) -> str:
    return f"platform_python_implementation == 'CPython' and ({' or '.join(systems)})"


def dependencies(is_64_bit: bool, is_musl: bool) -> list[str]:
    found = ["ply>=3.11", "networkx>=3.2", "rich>=13", "pygls>=2", "platformdirs>=4"]
    if is_64_bit:
        found.append(f"gmpy2>=2.2; {on(LINUX, WINDOWS, MAC)}")
    if is_64_bit and not is_musl:
        apple_silicon = f"{MAC} and platform_machine == 'arm64'"
        found.append(f"z3-solver>=4.13; {on(LINUX, WINDOWS, MAC)}")
        found.append(f"python-flint>=0.7; {on(LINUX, WINDOWS, MAC)}")
        found.append(f"llvmlite>=0.45; {on(LINUX, WINDOWS, apple_silicon)}")
    return found


if __name__ == "__main__":
    from setuptools import setup

    is_musl = sys.platform == "linux" and platform.libc_ver()[0] != "glibc"
    setup(install_requires=dependencies(struct.calcsize("P") == 8, is_musl))

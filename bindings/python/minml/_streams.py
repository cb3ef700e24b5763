"""What a script prints, and where `use` finds its sources."""

from __future__ import annotations

import codecs
import sys
from ctypes import string_at
from typing import Callable, TextIO

from ._core import Core
from ._native import STANDARD_ERROR, Loader, Writer, decode, encode


def writer(stdout: TextIO | None, stderr: TextIO | None) -> object:
    """Where no stream is given, it is whichever `sys` has at the time of writing."""
    # A script may print one character's bytes in several calls.
    decoders = [codecs.getincrementaldecoder("utf-8")("replace") for _ in range(2)]

    def write(data: int, stream: int, start: int, length: int) -> bool:
        try:
            is_error = stream == STANDARD_ERROR
            file = (stderr or sys.stderr) if is_error else (stdout or sys.stdout)
            if length:
                file.write(decoders[is_error].decode(string_at(start, length)))
            else:
                file.flush()
            return True
        except Exception:  # the script sees IO.Io
            return False

    return Writer(write)


def loader(core: Core, find: Callable[[str], str | bytes]) -> object:
    c = core.c

    def load(machine: int, data: int, path: bytes) -> int:
        try:
            source = encode(find(decode(path)))
            return int(c.minml_supply_source(machine, source, len(source)))
        except BaseException as error:  # it is reported at the `use`
            return int(c.minml_fail(machine, encode(f"{type(error).__name__}: {error}")))

    return Loader(load)

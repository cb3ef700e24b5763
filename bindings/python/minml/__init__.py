"""MinML, a statically typed ML, for Python programs to embed.

>>> with Machine() as m:
...     m.define("twice", "int -> int", lambda n: 2 * n)
...     m.eval("fn xs => map twice xs")([1, 2])
[2, 4]
"""

from ._errors import (Diagnostic, Error, Escaped, Exited, Frame, Interrupted, LibraryError, Misuse,
                      MLException, MLSyntaxError, MLTypeError, OutOfFuel, OutOfMemory, Paused,
                      Suspended, TooDeep)
from ._machine import Allow, Machine, Program
from ._values import (Array, Constructor, Continuation, ExceptionValue, Function, Pause, Ref, Some,
                      Value)

__all__ = [
    "Allow", "Array", "Constructor", "Continuation", "Diagnostic", "Error", "Escaped",
    "ExceptionValue", "Exited", "Frame", "Function", "Interrupted", "LibraryError", "Machine",
    "Misuse", "MLException", "MLSyntaxError", "MLTypeError", "OutOfFuel", "OutOfMemory", "Pause",
    "Paused", "Program", "Ref", "Some", "Suspended", "TooDeep", "Value",
]

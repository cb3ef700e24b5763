"""Keeps Ctrl-C out of the places in a run where it would be lost.

Python handles a signal in whatever code runs next. If that is the start of a callback, or the
`__del__` of a pause between two slices, KeyboardInterrupt is only printed, and the run carries on.
So during a run the handler waits for the host's own code, a conversion, or the next slice.
"""

from __future__ import annotations

import importlib
import threading
from types import FrameType
from typing import Any, Callable

# The module `signal` wraps this one, and its conversions cost more than the rest of a call to ML.
signal = importlib.import_module("_signal")


class SignalShield:
    def __init__(self) -> None:
        self._handler: Any = None
        self._exposed = False
        self._waiting = False

    def __enter__(self) -> SignalShield:
        if threading.current_thread() is threading.main_thread():
            handler = signal.getsignal(signal.SIGINT)
            if callable(handler):
                self._handler = handler
                signal.signal(signal.SIGINT, self._receive)
        return self

    def __exit__(self, *failure: object) -> None:
        if self._handler:
            replaced = signal.signal(signal.SIGINT, self._handler)
            if replaced != self._receive:  # a host function installed its own
                signal.signal(signal.SIGINT, replaced)
            self._exposed = True
            self._deliver(None)

    def expose(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Calls code that Ctrl-C may interrupt as usual."""
        try:
            self._exposed = True
            self._deliver(None)
            return function(*arguments)
        finally:
            self._exposed = False

    def _receive(self, number: int, frame: FrameType | None) -> None:
        self._waiting = True
        if self._exposed:
            self._deliver(frame)

    def _deliver(self, frame: FrameType | None) -> None:
        if self._waiting:
            self._waiting = False
            self._handler(signal.SIGINT, frame)

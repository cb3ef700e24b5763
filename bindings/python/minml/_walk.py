"""Recursion on the heap, so that a value of any depth can be converted."""

from __future__ import annotations

from types import GeneratorType
from typing import Any, Generator

# A step yields a generator to have it run, and gets back its result.
Step = Generator[Any, Any, Any]


def walk(outcome: Any) -> Any:
    """The result of `outcome` if it is a step; otherwise `outcome` itself."""
    if not isinstance(outcome, GeneratorType):
        return outcome
    pending, result = [outcome], None
    while pending:
        try:
            pending.append(pending[-1].send(result))
            result = None
        except StopIteration as finished:
            pending.pop()
            result = finished.value
    return result


def each(outcomes: Any) -> Step:
    """A step whose result is the list of the results of `outcomes`."""
    results = []
    for outcome in outcomes:
        results.append((yield outcome) if isinstance(outcome, GeneratorType) else outcome)
    return results

"""Tests of the minml command. Each test_* function of tests/cli/test_*.py is given a Shell."""

import importlib
import tempfile
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .core import Failure, Outcome, Setup, Test, execute


class Shell:
    """An empty directory in which to write files and run the command."""

    def __init__(self, setup: Setup, folder: str) -> None:
        self.setup = setup
        self.folder = Path(folder)
        self.last = ""

    def write(self, name: str, contents: str | bytes) -> str:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return name

    def run(self, command: list[str], given: str = "") -> Outcome:
        outcome = execute(command, self.setup.seconds, self.folder, given.encode())
        self.last = f"{str(command)[:400]}\n{outcome}"
        return outcome

    def minml(self, *arguments: str, given: str = "") -> Outcome:
        return self.run([*self.setup.minml, *self.setup.options, *arguments], given)


def run_test(setup: Setup, test: Callable[..., None], *arguments: object) -> None:
    with tempfile.TemporaryDirectory() as folder:
        shell = Shell(setup, folder)
        try:
            test(shell, *arguments)
        except AssertionError as error:
            raise Failure(f"{traceback.format_exception(error)[-2]}{error}{shell.last}") from None


def cases(*rows: tuple[object, ...]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Makes a test run once for each row, which supplies its other arguments."""

    def attach(test: Callable[..., None]) -> Callable[..., None]:
        setattr(test, "rows", rows)
        return test

    return attach


def collect(setup: Setup, names: list[str]) -> Iterator[Test]:
    for path in sorted(Path("tests/cli").glob("test_*.py")):
        for name, test in vars(importlib.import_module(f"cli.{path.stem}")).items():
            title = f"{path}:{name}"
            if name.startswith("test_") and any(wanted in title for wanted in names or [""]):
                for row in getattr(test, "rows", [()]):
                    yield Test(f"{title} {str(row)[:100]}", partial(run_test, setup, test, *row))

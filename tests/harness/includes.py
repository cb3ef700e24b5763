"""Includes run one way between the folders of src/, and calls do inside some of them."""

import re
from collections.abc import Iterator
from functools import partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from .core import Failure, Setup, Test

# What each folder may include, besides its own headers and minml.h.
STAGES = ["base/", "syntax/", "types/", "heap/", "vm/", "compile/compile.h"]
ALLOWED: dict[str, list[str]] = {
    "base": [],
    "syntax": ["base/"],
    "types": ["base/", "syntax/"],
    "heap": ["base/"],
    "vm": ["base/", "heap/"],
    "os": ["base/"],
    "prims": ["base/", "heap/", "vm/", "os/"],
    "compile": ["base/", "types/tree.h", "types/json_plan.h", "heap/", "vm/", "prims/primitive.h"],
    "stepper": ["base/", "syntax/", "types/"],
    "verify": ["base/", "types/", "heap/", "vm/", "compile/"],
    "machine": [*STAGES, "os/", "prims/", "verify/tree.h"],
    "marshal": [*STAGES, "machine/"],
    "ffi": [*STAGES, "machine/", "marshal/"],
    "api": [*STAGES, "machine/", "marshal/", "ffi/foreign.h", "stepper/"],
    "cli": [],
}
# The other folders follow the shape of a grammar, so their files recurse through one another.
ONE_WAY = ["api", "ffi", "heap", "machine", "marshal"]
DEFINITION = re.compile(r"^(?!static|typedef)\w[\w *]*?\b(\w+)\([^;{]*\{", re.MULTILINE)
COMMENT_OR_STRING = re.compile(r'/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]*/[^">]*)[">]', re.MULTILINE)


def check_folder(folder: Path) -> None:
    if folder.name not in ALLOWED:
        raise Failure(f"{__file__} has no rule for this folder")
    allowed = tuple([f"{folder.name}/", *ALLOWED[folder.name]])
    faults = [
        f"{path} may not include {header}"
        for path in sorted(folder.rglob("*.*"))
        for header in INCLUDE.findall(path.read_text(encoding="utf-8"))
        if ".." in header or (header.split("/")[0] in ALLOWED and not header.startswith(allowed))
    ]
    if faults:
        raise Failure("\n".join(faults))


def check_calls(folder: Path) -> None:
    code = {
        path.name: COMMENT_OR_STRING.sub("", path.read_text(encoding="utf-8"))
        for path in folder.glob("*.c")
    }
    defined = {file: set(DEFINITION.findall(text)) for file, text in code.items()}
    used = {file: set(re.findall(r"\w+", text)) - defined[file] for file, text in code.items()}
    callees = {file: [other for other in code if used[file] & defined[other]] for file in code}
    try:
        TopologicalSorter(callees).prepare()
    except CycleError as cycle:
        raise Failure(f"these call each other in a circle: {' '.join(cycle.args[1])}") from cycle


def collect(_setup: Setup, _names: list[str]) -> Iterator[Test]:
    for folder in sorted({path.parent for path in Path("src").glob("*/*.[ch]")}):
        yield Test(str(folder), partial(check_folder, folder))
    for name in ONE_WAY:
        yield Test(f"calls in src/{name}", partial(check_calls, Path("src", name)))

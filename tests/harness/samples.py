"""The code samples in README.md and docs/. A fence's first word says what its block is.

  sml        a MinML program, which must finish
  c          a host, which must compile cleanly and, if it has a main, finish
  cpp        the same in C++
  output     all that the program before it prints, on both streams; that program may then fail
  console    commands after `$ `, each followed by all that it prints
  repl       a session: lines after `- ` and `= ` are typed, and the rest are the answers

More words may follow the first:

  file=NAME  saves the block under that name, for later blocks on the page. ML is run under that
             name, which chooses its dialect; by default it is sample.mml
  continue   puts the page's previous block of this language before it
  spec       the block is specifications, which must check inside `sig ... end`
  fragment   the block is not run

Blocks in any other language are not run. Each block runs in a new directory, which holds the files
saved before it, the check.h of docs/embedding.md, and links to build, include and examples.
"""

import os
import re
import shlex
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from glob import glob
from pathlib import Path

from .core import Failure, Outcome, Setup, Test, execute, require_lines

FENCE = re.compile(r"^( *)```(\w+)([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
LANGUAGES = {"sml", "c", "cpp", "console", "repl"}


@dataclass
class Block:
    line: int
    language: str
    words: list[str]
    text: str
    output: str | None = None

    @property
    def file(self) -> str | None:
        return next((word[5:] for word in self.words if word.startswith("file=")), None)


def blocks_of(page: Path) -> list[Block]:
    text = page.read_text(encoding="utf-8")
    blocks: list[Block] = []
    for fence in FENCE.finditer(text):
        margin, language, words, body = fence.groups()
        body = re.sub(f"^{margin}", "", body, flags=re.MULTILINE)
        block = Block(text.count("\n", 0, fence.start()) + 1, language, words.split(), body)
        if "continue" in block.words:
            block.text = next(it.text for it in blocks[::-1] if it.language == language) + body
        if language == "output":
            blocks[-1].output = body
        else:
            blocks.append(block)
    return blocks


class Page:
    def __init__(self, setup: Setup, folder: str) -> None:
        self.setup = setup
        self.folder = Path(folder)
        (self.folder / "build").symlink_to(setup.build)
        for name in ("include", "examples"):
            (self.folder / name).symlink_to(Path(name).resolve())

    def run(self, command: list[str], given: str = "") -> Outcome:
        path = {"PATH": f"{self.setup.build}{os.pathsep}{os.environ['PATH']}"}
        return execute(command, self.setup.seconds, self.folder, given.encode(), path, merge=True)

    def save(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def judge(self, command: list[str], output: str | None = None) -> None:
        outcome = self.run(command)
        if outcome.status < 0 or (output is None and outcome.status != 0):
            raise Failure(f"exit status {outcome.status}\n{outcome.output}")
        if output is not None:
            require_lines(output.splitlines(), outcome.output)

    def check_sml(self, block: Block) -> None:
        is_spec = "spec" in block.words
        text = f"signature SAMPLE = sig {block.text} end" if is_spec else block.text
        self.judge([*self.setup.minml, self.save(block.file or "sample.mml", text)], block.output)

    def check_c(self, block: Block) -> None:
        self.check_host(block, shlex.split(os.environ.get("CC", "cc")))

    def check_cpp(self, block: Block) -> None:
        self.check_host(block, [*shlex.split(os.environ.get("CXX", "c++")), "-std=c++17", "-O0"])

    def check_host(self, block: Block, compiler: list[str]) -> None:
        source = self.save(block.file or f"sample.{block.language}", block.text)
        command = [*compiler, "-Wall", "-Werror", "-Iinclude", source, "-o", "sample"]
        if not re.search(r"\bint main\(", block.text):
            self.judge([*command, "-c"])
            return
        libraries = shlex.split(os.environ.get("LIBS", "-lffi -lm"))
        self.judge([*command, "build/libminml.a", *libraries, "-pthread"])
        self.judge([*self.setup.emulator, "./sample"], block.output)

    def check_console(self, block: Block) -> None:
        for step in re.split(r"^\$ ", block.text, flags=re.MULTILINE)[1:]:
            command, _, output = step.partition("\n")
            self.judge(["sh", "-c", command], output or None)

    def check_repl(self, block: Block) -> None:
        lines = block.text.splitlines()
        typed = "".join(line[2:] + "\n" for line in lines if line.startswith(("- ", "= ")))
        answers = [line for line in lines if not line.startswith(("- ", "= "))]
        require_lines(answers, self.run(self.setup.minml, typed).output)


def is_sample(block: Block) -> bool:
    return block.language in LANGUAGES and "fragment" not in block.words


def check_block(setup: Setup, earlier: list[Block], block: Block) -> None:
    with tempfile.TemporaryDirectory() as folder:
        page = Page(setup, folder)
        for saved in earlier:
            if saved.file:
                page.save(saved.file, saved.text)
        getattr(page, f"check_{block.language}")(block)


def collect(setup: Setup, names: list[str]) -> Iterator[Test]:
    header = [it for it in blocks_of(Path("docs/embedding.md")) if it.file == "check.h"]
    for path in map(Path, names or ["README.md", *sorted(glob("docs/*.md"))]):
        blocks = blocks_of(path)
        for index, block in enumerate(blocks):
            if is_sample(block):
                check = partial(check_block, setup, header + blocks[:index], block)
                yield Test(f"{path}:{block.line}", check)

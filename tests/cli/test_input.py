"""Source as editors save it, files that use others, and text that is very long or deep."""

from harness.commands import Shell, cases

PROGRAM = '(* café *)\nval s = "hé\\\n  \\llo 😀"\nval () = print s\n'
NBSP = "\u00a0"


@cases(
    (PROGRAM.encode(),),
    (PROGRAM.encode("utf-8-sig"),),
    (b"\xff\xfe" + PROGRAM.encode("utf-16-le"),),
    (b"\xfe\xff" + PROGRAM.replace("\n", "\r\n").encode("utf-16-be"),),
    (PROGRAM.replace("\n", "\r\n").encode(),),
    (PROGRAM.replace("\n", "\r").encode(),),
    (PROGRAM.rstrip().encode(),),
    (("\ufeff#!/usr/bin/env minml\r\n" + PROGRAM).encode(),),
    (PROGRAM.replace(" = ", f"{NBSP}={NBSP}").replace("  ", NBSP).encode(),),
    (b"(* caf\xe9, from an old editor *)" + PROGRAM.encode(),),
)
def test_saved_forms(shell: Shell, contents: bytes) -> None:
    outcome = shell.minml(shell.write("t.sml", contents))
    assert (outcome.status, outcome.output, outcome.errors) == (0, "héllo 😀", "")


@cases(
    (b'val s = "caf\xe9"', "t.mml:1:13: error: this string is not valid UTF-8"),
    (b"val s = \x93hi\x94", "t.mml:1:9: error: the byte 0x93 is not valid UTF-8"),
    (b'"\xc0\x80"', "not valid UTF-8"),
    (b"1 \xe2\x80", "not valid UTF-8"),
    ("val x = 1".encode("utf-16-le"), "needs a byte-order mark"),
    (b'\xff\xfe"\x00\x00\xd8"\x00', "not valid UTF-8"),
    (b"\xff\xfe1\x001", "not valid UTF-8"),
    (b"val a = 1\r\rval b = )", "t.mml:3:9: error"),
    (b"#!/bin/minml\r\n\r\nval b = )", "t.mml:3:9: error"),
    (b"\xef\xbb\xbfval b = )", "t.mml:1:9: error"),
)
def test_refused_forms(shell: Shell, contents: bytes, message: str) -> None:
    outcome = shell.minml(shell.write("t.mml", contents))
    assert outcome.status == 3 and message in outcome.errors


@cases((b"",), (b"\xef\xbb\xbf",), (b"\xff\xfe",), (b"#!minml",), (b";;",), (b"(**)",))
def test_programs_of_nothing(shell: Shell, contents: bytes) -> None:
    outcome = shell.minml(shell.write("t.mml", contents))
    assert (outcome.status, outcome.output, outcome.errors) == (0, "", "")


def test_use_is_relative_to_the_file_and_happens_once(shell: Shell) -> None:
    shell.write("app/lib/base.sml", 'val () = print "base\\n" val to = 40 infix 6 ++')
    shell.write("app/lib/more.sml", 'use "base.sml"; fun a ++ b = a + b + to')
    shell.write("app/main.mml", 'use "lib/more.sml";\nuse "./lib/..//lib/base.sml";\n1 ++ 1')
    assert shell.minml("app/main.mml").output == "base\n42\n"
    assert shell.minml("app/lib/more.sml", "app/lib/base.sml").output == "base\n"


def test_use_from_above_and_by_absolute_path(shell: Shell) -> None:
    shell.write("a.sml", "val a = 1")
    shell.write("b.sml", "val b = 2")
    shell.write("x/y/main.mml", f'use "../../a.sml"; use "{shell.folder}/b.sml"; a + b')
    assert shell.minml("x/y/main.mml").output == "3\n"
    command = ["sh", "-c", 'cd x/y && exec "$@"', "sh", *shell.setup.minml, "main.mml"]
    assert shell.run(command).output == "3\n"


def test_a_cycle_names_its_chain(shell: Shell) -> None:
    for name, used in [("main", "a"), ("a", "b"), ("b", "c"), ("c", "a")]:
        shell.write(f"{name}.sml", f'use "{used}.sml";')
    outcome = shell.minml("main.sml")
    assert outcome.status == 3
    assert "c.sml:1:5: error: a cycle of `use`: a.sml -> b.sml -> c.sml -> a.sml" in outcome.errors


@cases(
    ('use "none.sml";', [], "<command line>:1:5: error: cannot use none.sml: No such file"),
    ('use "";', [], "not the name of a file"),
    ('use "good.sml\\000";', [], "not the name of a file"),
    ('use "bad.sml";', [], "bad.sml:2:9: error: expected an expression"),
    ('use "good.sml";', ["--sandbox"], "not allowed"),
)
def test_use_failures(shell: Shell, source: str, options: list[str], message: str) -> None:
    shell.write("bad.sml", "\nval x = )")
    shell.write("good.sml", "val x = 1")
    outcome = shell.minml(*options, "-e", source)
    assert outcome.status == 3 and message in outcome.errors


@cases(("1; infix ++",), ('1; use "value.mml";',), ("1; val x = 2",))
def test_only_a_last_expression_is_the_value(shell: Shell, source: str) -> None:
    shell.write("value.mml", "5")
    outcome = shell.minml("-e", source)
    assert (outcome.status, outcome.output) == (0, "")


NESTINGS = [
    ("", "(", "1", ")", ""),
    ("", "[", "1", "]", ""),
    ("", "{a = ", "1", "}", ""),
    ("", "let val x = ", "1", " in x end", ""),
    ("", "if true then ", "1", " else 2", ""),
    ("", "case 1 of _ => ", "1", "", ""),
    ("", "1 + (", "1", ")", ""),
    ("", "try ", "1", " ow 2", ""),
    ("", "fun f () is ", "1", " end", ""),
    ("fn ", "(", "x", ")", " => x"),
    ("type t = ", "(", "int", ")", ""),
    ("type t = ", "int -> ", "int", "", ""),
    ("", "local in ", "", " end", ""),
    ("", "structure S = struct ", "", " end", ""),
    ("signature S = ", "sig structure S : ", "sig end", " end", ""),
]


@cases(*NESTINGS)
def test_both_sides_of_the_nesting_limit(shell: Shell, *parts: str) -> None:
    start, opening, middle, closing, end = parts
    for depth, status in [(1000, 0), (200_000, 4)]:
        source = start + opening * depth + middle + closing * depth + end
        outcome = shell.minml("check", shell.write("t.mml", source))
        assert outcome.status == status
    assert "t.mml:1:" in outcome.errors


@cases(
    ("length [", "0, ", "0]", "100001"),
    ("length (", "0 :: ", "[])", "100000"),
    ("", "1 + ", "1", "100001"),
    ("", "true andalso ", "true", "true"),
    ("val n = 0;", "if n = 1 then 1 else ", "2", "2"),
    ("val n = 0", " val n = n + 1", "; n", "100000"),
    ("(", "(); ", "1)", "1"),
    ("fun throw k v = v; (", "throw 1 (); ", "1)", "1"),
    ("", "(* (* *) *)", "1", "1"),
    ('size "', "\\n", '"', "100000"),
)
def test_any_length(shell: Shell, start: str, piece: str, end: str, value: str) -> None:
    assert shell.minml(shell.write("t.mml", start + piece * 100_000 + end)).output == value + "\n"

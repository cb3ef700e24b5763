"""ML Basis projects and libraries, as files that the command runs and checks."""

import os

from harness.commands import Shell, cases

BASIS = "$(SML_LIB)/basis/basis.mlb\n"
FILES = {
    "a.sml": 'val () = print "a" infix 5 ++ fun x ++ y = x + y signature S = sig val n : int end\n'
             "structure A = struct val n = 1 end functor F (X : S) = struct val n = X.n ++ 10 end",
    "b.sml": "structure B = struct val n = 2 end",
    "lib/a.mlb": f"local {BASIS} in ../a.sml end",
    "lib/all.mlb": BASIS,
    "lib/plain.mlb": "../main.sml",
    "own.sml": "structure List = struct fun length _ = 0 end structure Queue = A fun size _ = 0\n"
               "nonfix + fun + _ = 0",
    "my dir/é.sml": "val n = 3",
    "partial.sml": "fun f 1 = 1\nfun g x = let val [y] = x in case y of _ => 1 | 1 => 2 end",
}


def project(shell: Shell, basis: str, main: str = "") -> str:
    for name, text in FILES.items():
        shell.write(name, text)
    shell.write("main.sml", f"val () = print (Int.toString ({main}))")
    return shell.write("p.mlb", basis)


@cases(
    ("a.sml; b.sml;;", "A.n ++ B.n", "a3"),
    ("a.sml a.sml", "A.n", "aa1"),
    ("lib/a.mlb ./lib/../lib/a.mlb \"lib/a.mlb\"", "A.n ++ 1", "a2"),
    ("local a.sml in structure A end", "let val ++ = A.n in ++ end", "a1"),
    ("a.sml b.sml structure A = B and B = A", "10 * A.n + B.n", "a21"),
    ("local lib/a.mlb in signature T = S functor G = F and F end b.sml apply.sml", "C.n", "a12"),
    ("basis X = bas a.sml end and Y = bas b.sml end open X Y", "A.n ++ B.n", "a3"),
    ("basis X = bas a.sml end basis Y = X open Y X", "A.n ++ 1", "a2"),
    ("basis X = let a.sml in bas structure C = A end end open X",
     "let val ++ = 1 in C.n end", "a1"),
    ("basis X = bas basis Y = bas a.sml end end open X open Y", "A.n ++ 1", "a2"),
    ("basis A = bas b.sml end a.sml open A", "A.n + B.n", "a3"),
    ('ann "warnUnused true" "no such thing" in ann "allowFFI true" in b.sml end end', "B.n", "2"),
    ('(* a (* nested *) comment *)"my dir/\\195\\169.sml"(**)local in end', "n", "3"),
    ("$(SML_LIB)/smlnj-lib/Util/smlnj-lib.mlb $(SML_LIB)/basis/mlton.mlb",
     "IntRedBlackMap.numItems IntRedBlackMap.empty", "0"),
    ("local $(SML_LIB)/basis/basis.mlb in structure L = List end", "L.length [1]", "1"),
    ("a.sml own.sml $(SML_LIB)/basis/mlton.mlb", "+ (List.length [1], size 1)", "a0"),
    ("a.sml own.sml lib/all.mlb", 'List.length [1] + size "ab" + Queue.n', "a4"),
    ("a.sml own.sml $(SML_LIB)/smlnj-lib/Util/smlnj-lib.mlb",
     "Queue.length (Queue.mkQueue () : int Queue.queue)", "a0"),
    ("$(SML_LIB)//basis/../smlnj-lib/./smlnj-lib.mlb", "Fifo.length Fifo.empty", "0"),
    ("a.sml own.sml local lib/all.mlb in end", "+ (List.length [1], size 1)", "a0"),
)
def test_forms(shell: Shell, basis: str, main: str, output: str) -> None:
    shell.write("apply.sml", "structure C : T = G (B)")
    outcome = shell.minml(project(shell, f"{BASIS}{basis}\nmain.sml", main))
    assert (outcome.status, outcome.output, outcome.errors) == (0, output, "")


@cases(
    ("missing.sml", "p.mlb:2:1: error: cannot open missing.sml: No such file"),
    ("local b.sml in\n  lib/missing.mlb end", "p.mlb:3:3: error: cannot open lib/missing.mlb"),
    ("$(NOWHERE)/a.sml", "p.mlb:2:1: error: the path variable `NOWHERE` is not set"),
    ("$(SML_LIB)/cml/cml.mlb", "p.mlb:2:1: error: the path variable `SML_LIB` is not set"),
    ("$(OPEN a.sml", "p.mlb:2:1: error: this path has a `$(` that is never closed"),
    ("lib/back.mlb", "lib/back.mlb:1:2: error: a cycle of libraries: "
                     "p.mlb -> lib/back.mlb -> p.mlb"),
    ("p.mlb", "p.mlb:2:1: error: a cycle of libraries: p.mlb -> p.mlb"),
    ('""', "p.mlb:2:1: error: this is not the name of a file"),
    ("open X", "p.mlb:2:6: error: unknown basis `X`"),
    ("local basis X = bas end in end open X", "p.mlb:2:37: error: unknown basis `X`"),
    ("basis X = bas end and Y = X", "p.mlb:2:27: error: unknown basis `X`"),
    ("basis X = bas end and X = bas end", "p.mlb:2:23: error: `X` appears twice"),
    ("basis X = a.sml", "p.mlb:2:11: error: expected `bas`, `let` or the name of a basis"),
    ("a.sml functor G = FF", "p.mlb:2:19: error: unknown functor `FF`"),
    ("a.sml structure A and A", "p.mlb:2:23: error: `A` appears twice"),
    ("local a.sml\nin b.sml", "p.mlb:2:1: error: this `local` has no `end`"),
    ("a.sml end", "p.mlb:2:7: error: expected a path or a declaration"),
    ("val x = 1", "p.mlb:2:1: error: expected a path or a declaration"),
    ("main", "p.mlb:2:1: error: expected a path or a declaration"),
    ('ann "x" a.sml end', "p.mlb:2:9: error: expected an annotation in quotes"),
    ("(* a.sml", "p.mlb:2:1: error: this comment is never closed"),
    ("local a.sml in end main.sml", "main.sml:1:31: error: unknown structure `A`"),
    ("basis X = bas a.sml end main.sml", "main.sml:1:31: error: unknown structure `A`"),
    ("a.sml lib/plain.mlb", "main.sml:1:10: error: unknown name `print`"),
)
def test_errors_have_places(shell: Shell, basis: str, message: str) -> None:
    shell.write("lib/back.mlb", " ../p.mlb")
    outcome = shell.minml(project(shell, BASIS + basis, "A.n"))
    assert (outcome.status, outcome.output) == (3, "")
    assert outcome.errors.startswith(message)


@cases(
    ("one.mlb two.mlb", "2"),
    ("one.mlb two.mlb one.mlb", "1"),
    ("two.mlb above.mlb", "1"),
    ("above.mlb two.mlb", "2"),
    ("one.mlb two.sml above.mlb", "1"),
    ("above.mlb two.sml", "2"),
    ("one.mlb local two.mlb in end", "1"),
    ("local two.mlb in local two.mlb in above.mlb end end", "1"),
    ("one.mlb basis B = bas two.mlb end", "1"),
    ("basis B = bas two.mlb end one.mlb open B", "2"),
    ("basis B = bas two.mlb end open B above.mlb", "1"),
)
def test_a_file_exports_the_last_that_it_lists(shell: Shell, basis: str, output: str) -> None:
    for number, name in enumerate(("one", "two"), 1):
        shell.write(f"{name}.sml", f"val n = {number}")
        shell.write(f"{name}.mlb", f"{BASIS} {name}.sml")
    shell.write("above.mlb", "one.mlb")
    shell.write("middle.mlb", basis)
    assert shell.minml(project(shell, "middle.mlb main.sml", "n")).output == output
    assert shell.minml("-e", 'open "middle.mlb"; n').output == output + "\n"


def test_a_deep_project_takes_memory_in_step_with_its_size(shell: Shell) -> None:
    shell.write("0.mlb", BASIS)
    for level in range(1, 151):
        shell.write(f"{level}.sml", "".join(f"val v{level}_{i} = {i} " for i in range(20)))
        shell.write(f"{level}.mlb", f"{level - 1}.mlb {level // 2}.mlb {level}.sml")
    outcome = shell.minml("--memory", "24M", project(shell, "150.mlb main.sml", "v1_1 + v150_2"))
    assert (outcome.output, outcome.errors) == ("3", "")


def test_a_missing_basis_library_is_explained(shell: Shell) -> None:
    assert "list $(SML_LIB)/basis/basis.mlb" in shell.minml(project(shell, "main.sml", "1")).errors


def test_checking_runs_nothing(shell: Shell) -> None:
    outcome = shell.minml("check", "--types", project(shell, "local lib/a.mlb in structure A end"))
    assert (outcome.status, outcome.output) == (0, "structure A : sig\n  val n : int\nend\n")


def test_the_librarys_own_functor_can_be_exported(shell: Shell) -> None:
    basis = project(shell, f"local {BASIS} in functor Maps = RedBlackMapFn end")
    assert shell.minml("check", "--types", basis).output.startswith("functor Maps")


def test_a_project_among_other_files(shell: Shell) -> None:
    basis = project(shell, f"{BASIS} lib/a.mlb own.sml {BASIS}")
    outcome = shell.minml(basis, "lib/a.mlb", "-e", "(A.n ++ 1 + 1, size \"a\")")
    assert (outcome.status, outcome.output) == (0, "a(3, 1)\n")
    assert shell.minml("check", "--types", basis).status == 0
    assert shell.minml("-e", 'structure P = "p.mlb"; P.A.n').output == "a1\n"
    assert shell.minml("trace", basis).status == 3


def test_path_variables(shell: Shell) -> None:
    project(shell, "", "A.n + B.n")
    shell.write("app/src/linux/b.sml", FILES["b.sml"])
    shell.write("app/p.mlb", "$(STANDARD)/basis.mlb $(SML_LIB)/a.mlb src/$(OS)/b.sml ../main.sml")
    outcome = shell.minml("--path", "SML_LIB=$(ROOT)/lib", "--path=OS=linux", "--path", "ROOT=.",
                          "--path", "STANDARD=$(SML_LIB)/basis", "app/p.mlb")
    assert (outcome.status, outcome.output) == (0, "a3")
    assert "stands for itself" in shell.minml("--path", "STANDARD=a$(STANDARD)", "app/p.mlb").errors


@cases(("A",), ("=a",), ("A=",), ("$(A)=a",))
def test_a_wrong_path_option(shell: Shell, setting: str) -> None:
    assert shell.minml("--path", setting, "-e", "1").status == 2


@cases(
    ("", 3),
    ('"nonexhaustiveMatch ignore"', 2),
    ('"nonexhaustiveMatch ignore" "nonexhaustiveBind ignore" "redundantMatch ignore"', 0),
    ('"redundantMatch ignore" "redundantMatch warn"', 3),
)
def test_annotations_hide_warnings(shell: Shell, annotations: str, count: int) -> None:
    basis = project(shell, f'ann "forceUsed" {annotations} in partial.sml end partial.sml')
    assert shell.minml(basis).errors.count("warning:") == count + 3


def test_no_warnings(shell: Shell) -> None:
    assert "warning" in shell.minml("-e", "fn 1 => 1").errors
    for command in "run", "check", "trace":
        outcome = shell.minml(command, "--no-warnings", shell.write("w.mml", "(fn 1 => 1) 1"))
        assert (outcome.status, outcome.errors) == (0, "")
    assert "warning" not in shell.minml("--no-warnings", given="fn 1 => 1;\n").errors
    outcome = shell.minml("--no-warnings", "-e", "fn 1 => 1; 1 + true")
    assert "error:" in outcome.errors and "warning:" not in outcome.errors


def test_one_file_by_many_paths(shell: Shell) -> None:
    shell.write("lib/once.sml", 'val () = print "once "')
    paths = ["lib/once.sml", f"../{shell.folder.name}/lib/once.sml"]
    if os.name == "posix" and not shell.setup.emulator:
        (shell.folder / "link").symlink_to("lib")
        paths += ["link/once.sml", f"{shell.folder}/lib/once.sml"]
    for word in "use", "open":
        shell.write("main.mml", "".join(f'{word} "{path}";' for path in paths))
        assert shell.minml("main.mml").output == "once "
    assert shell.minml(paths[0], "-e", f'use "{paths[-1]}";').output == "once "
    assert shell.minml("-e", f'use "{paths[-1]}";', paths[0]).output == "once "


@cases(
    ("a.mml", 'open "b.mml"', "b.mml:1:6: error: a cycle of libraries: b.mml -> b.mml"),
    ("a.mml", 'let open "b.mml" in 1 end', "a.mml:1:5: error: a library can be named by its path"),
    ("a.mml", 'structure A = struct structure B = "b.mml" end', "a.mml:1:22: error: a library can"),
    ("a.mml", 'structure A : sig end = "b.mml"', "a.mml:1:25: error: a library's path cannot be"),
    ("a.sml", 'open "b.mml"', "a.sml:1:1: error: Standard ML cannot name a library"),
    ("a.mml", 'structure C = "c.mml"', "a.mml:1:15: error: cannot open c.mml"),
)
def test_a_script_that_names_a_library_wrongly(shell: Shell, name: str, text: str,
                                               message: str) -> None:
    shell.write("b.mml", 'open "b.mml"')
    outcome = shell.minml(shell.write(name, text))
    assert outcome.status == 3 and outcome.errors.startswith(message)

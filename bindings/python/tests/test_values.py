"""Values cross the boundary both ways, by ML type."""

import copy
import gc
import threading
import unittest
import weakref
from typing import Any

import minml
from minml import Constructor, Some


class Values(unittest.TestCase):
    def setUp(self) -> None:
        self.m = minml.Machine()
        self.addCleanup(self.m.close)
        self.m.eval("datatype shape = Empty | Circle of real | Group of shape list")

    def identity(self, type: str) -> Any:
        return self.m.eval(f"fn (x : {type}) => x")

    def test_round_trips(self) -> None:
        cases: list[tuple[str, Any, str]] = [
            ("unit", None, "()"),
            ("bool", True, "true"),
            ("int", -2**62, "~4611686018427387904"),
            ("word", 255, "0wxFF"),
            ("Word64.word", 2**64 - 1, "0wxFFFFFFFFFFFFFFFF"),
            ("IntInf.int", -10**30, "~1" + "0" * 30),
            ("real", 0.5, "0.5"),
            ("char", "\xff", '#"\\255"'),
            ("string", "a\0b", '"a\\^@b"'),
            ("int * string", (1, "a"), '(1, "a")'),
            ("{b : int, a : real list}", {"a": [], "b": 1}, "{a = [], b = 1}"),
            ("int option list", [None, 1], "[NONE, SOME 1]"),
            ("int option option", Some(None), "SOME NONE"),
            ("unit option", Some(None), "SOME ()"),
            ("shape", Constructor("Group", [Constructor("Empty"), Constructor("Circle", 1.0)]),
             "Group [Empty, Circle 1.0]"),
        ]
        for type, value, shown in cases:
            with self.subTest(type):
                self.assertEqual(self.identity(type)(value), value)
                self.assertEqual(self.m.eval(f"fn (x : {type}) => show x")(value), shown)

    def test_texts_and_bytes_lose_nothing(self) -> None:
        self.assertEqual(self.m.eval("size")("é☃"), 5)
        self.assertEqual(self.m.eval("explode")(self.m.eval('"\\255a"')), ["\xff", "a"])
        self.assertEqual(self.identity("string")(b"ab"), "ab")
        self.assertEqual(self.identity("Word8Vector.vector")(b"\0\xff"), b"\0\xff")
        self.assertEqual(self.identity("Word8Array.array")(bytearray(b"ab")), b"ab")

    def test_an_integer_of_thousands_of_digits(self) -> None:
        self.assertTrue(self.identity("IntInf.int")(7**9000) == 7**9000)

    def test_the_type_guides_conversion(self) -> None:
        self.assertEqual(self.m.eval("fn x => x / 2.0")(1), 0.5)
        self.assertEqual(self.identity("int vector")(range(3)), [0, 1, 2])
        self.assertEqual(self.m.eval("fn {x, y} => x - y")(x=3, y=1), 2)
        self.assertEqual(self.m.eval("op -")(3, 1), 2)
        self.m.eval("structure S = struct datatype t = A of int fun f (A n) = n end")
        self.assertEqual(self.m.lookup("S.f")(Constructor("A", 4)), 4)

    def test_the_value_guides_it_at_a_type_variable(self) -> None:
        value = [(1, "a", {"x": 1.5}, Constructor("Empty"))]
        self.assertEqual(self.m.lookup("rev")(value), value)
        with self.assertRaisesRegex(minml.MLTypeError, "annotate"):
            self.m.eval("fn x => x")(abs)
        typed = self.m.lookup("map").annotate("(int -> int) -> int list -> int list")
        self.assertEqual(typed(abs)([-1, 2]), [1, 2])

    def test_what_does_not_fit_is_refused(self) -> None:
        cases: list[tuple[str, Any]] = [
            ("int", 2**62), ("int", 2**64 + 1), ("int", 1.0), ("int", True), ("word", -1),
            ("Word8.word", 256), ("real", 2**53 + 1), ("real", 10**400),
            ("char", "ab"), ("char", "☃"),
            ("string", 1), ("int list", "12"), ("int * int", (1, 2, 3)), ("{x : int}", {"y": 1}),
            ("shape", Constructor("Square")), ("shape", Constructor("Empty", 1)),
            ("shape", Constructor("Circle")), ("int ref", 1), ("int -> int", 1),
        ]
        for type, value in cases:
            with self.subTest(type=type, value=value), self.assertRaises(minml.MLTypeError):
                self.identity(type)(value)

    def test_refs_and_arrays_are_shared(self) -> None:
        cell, array = self.m.eval("val r = ref 1 val a = Array.array (2, 0.0); (r, a)")
        cell.value += 1
        array[-1] = 3
        self.assertEqual(self.m.eval("(!r, Array.sub (a, 1))"), (2, 3.0))
        self.assertEqual(list(array), [0.0, 3.0])
        with self.assertRaises(IndexError):
            array[2]
        cells = self.m.eval("Array.tabulate (5, ref)")
        self.assertEqual(self.m.eval("fn cells => map ! cells")(cells), [0, 1, 2, 3, 4])

    def test_abstract_values_stay_abstract(self) -> None:
        self.m.eval("structure N :> sig type t val one : t val get : t -> int end = "
                    "struct type t = int val one = 1 fun get n = n end")
        one, get = self.m.lookup("N.one"), self.m.lookup("N.get")
        self.assertEqual((one.type, get(one)), ("N.t", 1))
        self.assertRaises(minml.MLTypeError, get, 1)
        self.assertRaises(TypeError, copy.copy, one)

    def test_host_objects_live_as_long_as_the_script_holds_them(self) -> None:
        thing = {1}
        self.m.define_type("thing")
        self.m.eval("val held : thing list ref = ref []")
        self.m.eval("fn x => held := [x]")(thing)
        self.assertIs(self.m.eval("hd (!held)"), thing)
        watcher = weakref.ref(thing)
        del thing
        self.m.eval("held := []")
        self.m.collect()
        self.assertIsNone(watcher())

    def test_a_host_type_may_be_abbreviated_or_shadowed(self) -> None:
        thing = {1}
        self.m.define_type("thing")
        self.m.eval("type item = thing datatype thing = Other")
        self.assertIs(self.identity("item")(thing), thing)

    def test_deep_values(self) -> None:
        self.m.eval("datatype nat = Z | S of nat "
                    "fun up (0, n) = n | up (k, n) = up (k - 1, S n) "
                    "fun down (Z, k) = k | down (S n, k) = down (n, k + 1)")
        self.assertEqual(self.m.lookup("down")(self.m.eval("up (20000, Z)"), 0), 20000)

    def test_a_cyclic_value_is_refused(self) -> None:
        members: list[Constructor] = []
        members.append(Constructor("Group", members))
        with self.assertRaisesRegex(minml.MLTypeError, "contains itself"):
            self.identity("shape")(members[0])

    def test_a_vast_copy_is_refused(self) -> None:
        self.m.memory_limit = 4 << 20
        self.m.eval("fun grow (0, s) = s | grow (n, s) = grow (n - 1, Group [s, s])")
        self.assertRaises(minml.OutOfMemory, self.m.eval, "grow (60, Empty)")
        self.m.eval('val s = CharVector.tabulate (100000, fn _ => #"a")')
        self.assertRaises(minml.OutOfMemory, self.m.eval, "List.tabulate (1000, fn _ => s)")
        self.assertEqual(self.m.eval("1 + 1"), 2)

    def test_values_dropped_on_another_thread_are_freed(self) -> None:
        make = self.m.eval("fn () => Array.array (100000, 0)")
        held = [make() for _ in range(10)]
        before = self.m.memory_used
        thread = threading.Thread(target=held.clear)
        thread.start()
        thread.join()
        self.m.collect()
        self.assertLess(self.m.memory_used, before / 2)

    def test_values_of_a_closed_or_another_machine(self) -> None:
        with minml.Machine() as other:
            function, program = other.eval("fn x => x + 1"), other.parse("1")
            self.assertRaises(minml.Misuse, self.m.eval("fn f => f 1 + 1"), function)
        self.assertRaises(minml.Misuse, function, 1)
        self.assertRaises(minml.Misuse, program.run)
        self.assertIn("closed", repr(function))

    def test_a_forgotten_machine_is_closed(self) -> None:
        thing, machine = {1}, minml.Machine()
        machine.define_type("thing")
        machine.define("thing", "thing", thing)
        watcher = weakref.ref(thing)
        del thing, machine
        gc.collect()
        self.assertIsNone(watcher())

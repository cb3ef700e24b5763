"""Stages, errors, limits, pauses, signals and asyncio."""

import asyncio
import io
import os
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import minml

LOOP = "let fun loop () = loop () in loop () : unit end"

# The programs that follow loop over the ML expression in their argument.
LOOPING = """
import io, itertools, minml, os, queue, signal, sys, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
m = minml.Machine(stdout=io.StringIO())
m.define("nothing", "unit -> unit", lambda: None)
loop = m.eval(f"let fun loop () : unit = ((try {sys.argv[1]} ow ()); loop ()) in loop end")

def loop_after(prepare, argument):
    try:
        prepare(argument)
        loop()
    except KeyboardInterrupt:
        print(m.eval("1 + 1"), end="")
"""

CONTROL_C_FROM_A_THREAD = LOOPING + """
delays = queue.SimpleQueue()

def press():
    for delay in iter(delays.get, None):
        time.sleep(delay)
        os.kill(os.getpid(), signal.SIGINT)

threading.Thread(target=press).start()
for _ in range(5):
    loop_after(delays.put, 0.05)
delays.put(None)
"""

CONTROL_C_AT_EVERY_CALL = LOOPING + """
def press_at(wanted):
    events = itertools.count()
    return lambda *event: next(events) == wanted and os.kill(os.getpid(), signal.SIGINT)

for wanted in range(300):
    loop_after(sys.setprofile, press_at(wanted))
    sys.setprofile(None)
m.close()
"""


def throw(error: BaseException) -> Any:
    raise error


def python(*arguments: str, **environment: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([sys.executable, "-c", *arguments], env={**os.environ, **environment},
                          capture_output=True, text=True, timeout=300)


class Control(unittest.TestCase):
    def setUp(self) -> None:
        self.output = io.StringIO()
        self.m = minml.Machine(stdout=self.output, loader={"one.mml": "val one = 1"}.__getitem__)
        self.addCleanup(self.m.close)

    def test_stages(self) -> None:
        program = self.m.parse('fun f 1 = 2; print "é"; f 1')
        self.assertEqual((program.check(), self.output.getvalue()), ("int", ""))
        self.assertEqual([warning.severity for warning in program.warnings], ["warning"])
        self.assertEqual((program.run(), program.run(), self.output.getvalue()), (2, 2, "éé"))

    def test_the_loader(self) -> None:
        self.assertEqual(self.m.eval('use "one.mml"; one'), 1)
        self.assertRaisesRegex(minml.Error, "KeyError", self.m.eval, 'use "two.mml";')

    def test_errors_have_places(self) -> None:
        with self.assertRaises(minml.MLSyntaxError) as syntax:
            self.m.eval("\nval = ;", "bad.mml")
        place = syntax.exception.diagnostics[0]
        self.assertEqual((place.source, place.line), ("bad.mml", 2))
        with self.assertRaises(minml.MLTypeError) as types:
            self.m.eval("1 + missing")
        place = types.exception.diagnostics[0]
        self.assertEqual((place.column, place.end_column), (5, 12))

    def test_exceptions_have_arguments_and_backtraces(self) -> None:
        with self.assertRaises(minml.MLException) as caught:
            self.m.eval("exception Bad of int\nfun f 0 = raise Bad 7\n| f n = 1 + f (n - 1);\nf 1")
        error = caught.exception
        self.assertEqual((error.name, error.argument), ("Bad", 7))
        self.assertEqual((error.backtrace[0].function, error.backtrace[0].line), ("f", 2))

    def test_a_host_exception_comes_back_as_itself(self) -> None:
        error = KeyError("lost")
        self.m.define("boom", "unit -> string", lambda: throw(error))
        self.m.define("through", "(unit -> string) -> string", lambda f: f())
        for source in ("boom ()", "through boom", "boom () handle e => raise e"):
            with self.assertRaises(KeyError) as caught:
                self.m.eval(source)
            self.assertIs(caught.exception, error)
        self.assertEqual(self.m.eval("boom () handle Fail why => why"), "KeyError: 'lost'")
        self.assertEqual(self.m.eval('through (fn () => raise Div) handle Div => "div"'), "div")

    def test_no_handler_sees_a_limit_or_an_exit(self) -> None:
        self.m.define("quit", "unit -> unit", lambda: throw(SystemExit(3)))
        self.assertRaises(SystemExit, self.m.eval, "try quit () ow ()")
        self.m.define("through", "(unit -> unit) -> unit", lambda f: f())
        self.m.fuel = 10000
        with self.assertRaises(minml.OutOfFuel) as caught:
            self.m.eval(f"try through (fn () => {LOOP}) ow ()")
        self.assertRaises(minml.Misuse, caught.exception.resume)

    def test_a_throw_passes_a_host_function(self) -> None:
        self.m.define("through", "(unit -> int) -> int", lambda f: f())
        self.assertEqual(self.m.eval("letcc k in 1 + through (fn () => throw 7 to k)"), 7)

    def test_a_wrong_result_is_reported(self) -> None:
        self.m.define("wrong", "unit -> int", lambda: "one")
        self.assertRaisesRegex(minml.MLTypeError, "str.*int", self.m.eval, "wrong ()")

    def test_an_unwanted_result_is_ignored(self) -> None:
        self.m.define("log", "string -> unit", self.output.write)
        self.m.define("wait", "unit -> unit", lambda: asyncio.sleep(0, "unwanted"))
        asyncio.run(self.m.eval_async('log "a"; wait (); log "b"'))
        self.assertEqual(self.output.getvalue(), "ab")

    def test_endless_recursion_through_the_host(self) -> None:
        self.m.define("through", "(unit -> int) -> int", lambda f: f())
        with self.assertRaises((RecursionError, minml.TooDeep)):
            self.m.eval("fun f () = 1 + through f; f ()")
        self.assertEqual(self.m.eval("1 + 1"), 2)

    def test_a_callback_cannot_close_its_machine(self) -> None:
        self.m.define("close", "unit -> unit", self.m.close)
        self.assertRaises(minml.Misuse, self.m.eval, "close ()")

    def test_a_pause_resumes_many_times(self) -> None:
        self.m.define("ask", "string -> real", minml.Pause)
        with self.assertRaises(minml.Suspended) as caught:
            self.m.eval('try 1.0 + ask "x" ow Fail _ => 0.0')
        pause = caught.exception
        self.assertEqual((pause.request, pause.resume(1), pause.resume(2.5)), ("x", 2.0, 3.5))
        assert pause.continuation
        self.assertEqual(pause.continuation.resume_raise(ValueError()), 0.0)

    def test_fuel_is_one_budget_across_slices(self) -> None:
        self.m.eval("fun count 0 = () | count n = count (n - 1)")
        self.m.fuel = 10**9
        self.m.eval("count 2000000")
        used = 10**9 - self.m.fuel
        self.m.fuel = used // 2
        with self.assertRaises(minml.OutOfFuel) as caught:
            self.m.eval("count 2000000")
        self.assertEqual(self.m.fuel, 0)
        self.m.fuel = used
        self.assertIsNone(caught.exception.resume())

    def test_memory_and_the_sandbox(self) -> None:
        self.m.memory_limit = 8 << 20
        self.assertRaises(minml.OutOfMemory, self.m.eval, "fun f xs = f (1 :: xs); f [] : unit")
        self.assertRaises(minml.MLException, self.m.eval, "OS.FileSys.getDir ()")
        self.m.allow = minml.Allow.ALL
        self.assertEqual(self.m.eval("OS.FileSys.getDir ()"), os.getcwd())
        with self.assertRaises(minml.Exited) as caught:
            self.m.eval("OS.Process.exit OS.Process.failure : unit")
        self.assertEqual(caught.exception.code, 1)

    def test_threads_take_turns_and_can_interrupt(self) -> None:
        double = self.m.eval("fn n => 2 * n")
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(sum(pool.map(double, range(200))), 199 * 200)
        threading.Timer(0.05, self.m.interrupt).start()
        self.assertRaises(minml.Interrupted, self.m.eval, LOOP)

    def test_control_c_stops_a_loop(self) -> None:
        for body in ("()", "nothing ()", 'print "x"'):
            ran = python(CONTROL_C_FROM_A_THREAD, body)
            self.assertEqual((ran.stdout, ran.stderr), ("22222", ""), body)

    def test_control_c_is_lost_nowhere_between_slices(self) -> None:
        ran = python(CONTROL_C_AT_EVERY_CALL, "()")
        self.assertEqual((ran.stdout, ran.stderr), ("2" * 300, ""))

    def test_a_missing_library_is_explained(self) -> None:
        ran = python("import minml; minml.Machine()", MINML_LIBRARY="no/such/libminml.so")
        self.assertRegex(ran.stderr, "LibraryError: .*no/such/libminml.so.*MINML_LIBRARY")


class Async(unittest.IsolatedAsyncioTestCase):
    async def test_runs_overlap(self) -> None:
        queue: "asyncio.Queue[int]" = asyncio.Queue()
        with minml.Machine() as m:
            m.define("take", "unit -> int", queue.get)
            m.define("give", "int -> unit", queue.put)
            give = m.eval("app give")
            results = await asyncio.gather(m.eval_async("take () * take ()"),
                                           give.call_async([6, 7]))
            self.assertEqual(list(results), [42, None])
            self.assertRaisesRegex(minml.Misuse, "eval_async", m.eval, "take ()")

    async def test_exceptions(self) -> None:
        async def boom() -> int:
            raise KeyError("lost")

        with minml.Machine() as m:
            m.define("boom", "unit -> int", boom)
            self.assertEqual(await m.eval_async("try boom () ow 5"), 5)
            with self.assertRaises(KeyError):
                await m.eval_async("boom ()")

    async def test_a_loop_can_be_cancelled(self) -> None:
        with minml.Machine() as m, self.assertRaises(asyncio.TimeoutError):
            await asyncio.wait_for(m.eval_async(LOOP), 0.05)

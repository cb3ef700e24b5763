"""Runs the example hosts, which have been built in the directory that EXAMPLES names."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BUILT = Path(os.environ["EXAMPLES"])
SOURCES = Path("examples")


def run(name: str, typed: str = "") -> list[str]:
    return subprocess.run([BUILT / name], input=typed, cwd=SOURCES, stdout=subprocess.PIPE,
                          text=True, check=True, timeout=300).stdout.splitlines()


class Hosts(unittest.TestCase):
    def test_hello(self) -> None:
        self.assertEqual(run("hello"), ["[5.0, 13.0]"])

    def test_adventure(self) -> None:
        hall = "You are in a hall. Stairs lead down, and a door leads out."
        cellar = "You are in a cellar, by a deep well."
        turns = [
            ("undo", "There is nothing to undo."),
            ("restore", "There is nothing to restore."),
            ("out", "It is locked."),
            ("down", cellar + " A key lies here."),
            ("take", "You have the key."),
            ("undo", "Undone."),
            ("look", cellar + " A key lies here."),
            ("take", "You have the key."),
            ("save", "Saved."),
            *[("jump", "You are at the bottom of the well.")] * 150,
            ("restore", "Restored."),
            ("look", cellar),
            ("up", hall),
            ("out", "You are in the garden, and free."),
        ]
        typed = "".join(command + "\n" for command, _ in turns)
        self.assertEqual(run("adventure", typed), [hall] + [answer for _, answer in turns])

    def test_event_loop(self) -> None:
        total = sum(n % 500 + n**2 - (n - 1)**2 for n in range(10000) if n != 13)
        self.assertEqual(run("event_loop"), ["task 13 stopped: out of fuel",
                                             f"9999 tasks finished, with a total of {total}"])

    def test_mods(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            lazy = Path(folder, "lazy.mml")
            lazy.write_text("val rest = Game.Rest")
            paths = ["mods/vandal.mml", str(lazy), "mods/knight.mml"]
            outcome = subprocess.run([BUILT / "mods", *paths], cwd=SOURCES, capture_output=True,
                                     text=True, check=True, timeout=300)
        self.assertIn("lazy.mml:1:1: error: this program has no value `play`", outcome.stderr)
        self.assertEqual(outcome.stdout.splitlines(), [
            "0 mods/vandal.mml: Attack 0", "0 mods/knight.mml: Attack 15",
            "1 mods/vandal.mml: uncaught exception", "1 mods/knight.mml: Attack 10",
            "2 mods/vandal.mml: out of fuel", "2 mods/knight.mml: Rest"])

    def test_arena(self) -> None:
        rules = (SOURCES / "arena.mml").read_text()
        generous = rules.replace("10 * age", "1000 * age").replace('"turn "', '"round "')
        with tempfile.NamedTemporaryFile(suffix=".mml") as script, subprocess.Popen(
            [BUILT / "arena", script.name], text=True, bufsize=1,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        ) as host:
            def play(source: str, commands: str) -> list[str]:
                """The hero's row and the status, after the last turn."""
                Path(script.name).write_text(source)
                assert host.stdout
                for command in commands:
                    print(command, file=host.stdin)
                    screen = [host.stdout.readline().rstrip() for _ in range(6)]
                return [screen[2], screen[5]]

            self.assertEqual(play(rules, ".d"), ["....g...@......", "turn 2, score 0"])
            self.assertEqual(play(rules, "...x"), ["........@......", "turn 6, score 50"])
            self.assertEqual(play(rules, ".."), ["....g...@......", "turn 8, score 50"])
            # The score and the monster's age are kept, and a broken version changes nothing.
            self.assertEqual(play(generous, ".."), ["......g.@......", "round 10, score 50"])
            self.assertEqual(play("fun =", ".x"), ["........@......", "round 12, score 5050"])
            endless = rules.replace("towards (Monster", "while true do (); towards (Monster")
            self.assertEqual(play(endless, "."), ["..g.....@......", "turn 13, score 5050"])
            complaints = host.communicate()[1]
            self.assertRegex(complaints, r"\.mml:1:\d+: error")
            self.assertIn("out of fuel", complaints)
            self.assertEqual(host.returncode, 0)

    def test_rules(self) -> None:
        rules = (SOURCES / "rules.mml").read_text()
        with tempfile.NamedTemporaryFile(suffix=".mml") as script, subprocess.Popen(
            [BUILT / "rules", script.name], text=True, bufsize=1,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
        ) as host:
            def ask(source: str, customer: str) -> str:
                Path(script.name).write_text(source)
                print(customer, file=host.stdin)
                assert host.stdout
                return host.stdout.readline().rstrip()

            self.assertEqual(ask(rules, "north"), "north: 10% off")
            self.assertEqual(ask(rules, "south"), "south: full price")
            self.assertEqual(ask(rules, "' OR ''='"), "' OR ''=': welcome")
            self.assertEqual(ask(rules.replace("100", "20"), "south"), "south: 10% off")
            self.assertEqual(ask(rules.replace("100", '"many"'), "south"), "south: 10% off")
            self.assertRegex(host.communicate()[1], r"\.mml:\d+:\d+: error")
            self.assertEqual(host.returncode, 0)


if __name__ == "__main__":
    unittest.main()

"""Runs the example server, which has been built in the directory that EXAMPLES names."""

import os
import signal
import socket
import subprocess
import unittest
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SERVER = Path(os.environ["EXAMPLES"], "server")
PATIENCE = 300


@contextmanager
def serving(deadline: int, drains: bool = True) -> Iterator[int]:
    """Gives the port. If it `drains`, the server must then finish its requests and stop cleanly."""
    with subprocess.Popen([SERVER, "examples/server.mml", str(deadline)], text=True,
                          stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            yield int(server.stdout.readline().rpartition(":")[2])
            if drains:
                server.send_signal(signal.SIGINT)
                assert server.wait(PATIENCE) == 0
        finally:
            server.kill()


def send(port: int, text: str) -> socket.socket:
    connection = socket.create_connection(("127.0.0.1", port), PATIENCE)
    connection.sendall(text.encode())
    return connection


def ask(port: int, path: str) -> socket.socket:
    return send(port, f"GET {path} HTTP/1.0\r\n\r\n")


def answer(connection: socket.socket) -> tuple[int, int, str]:
    """The status, the most calls that were in flight at once, and the body."""
    with connection, connection.makefile(newline="") as stream:
        head, _, body = stream.read().partition("\r\n\r\n")
    return int(head.split()[1]), int(head.split()[-1]), body


class Server(unittest.TestCase):
    def test_requests_are_apart_and_calls_overlap(self) -> None:
        with serving(1000 * PATIENCE) as port:
            for _ in range(3):
                self.assertEqual(answer(ask(port, "/visits")), (200, 0, "1"))
            crowd = [ask(port, "/prices/tea/gold/" + "x" * n) for n in range(1, 51)]
            for n, connection in enumerate(crowd, 1):
                self.assertEqual(answer(connection), (200, 3, f"30 unknown {10 * n}"))
            self.assertEqual(answer(ask(port, "/hurry/truffles")), (200, 2, "unknown"))
            status, _, body = answer(ask(port, "/nowhere"))
            self.assertEqual(status, 500)
            self.assertRegex(body, r"server\.mml:\d+:\d+: error: uncaught exception Fail")
            self.assertEqual(answer(send(port, "PUT / HTTP/1.0\r\n\r\n"))[0], 400)
            ask(port, "/prices/tea").close()
            send(port, "GET /vis").close()

    def test_a_deadline_ends_whatever_a_request_is_doing(self) -> None:
        with serving(300) as port:
            slow = [ask(port, path) for path in ["/spin", "/spin", "/nap", "/prices/truffles"]]
            for connection in slow + [send(port, "GET /")]:
                self.assertEqual(answer(connection)[::2], (504, "too slow"))

    def test_a_busy_or_sleeping_request_holds_up_no_other(self) -> None:
        with serving(1000 * PATIENCE, drains=False) as port, ask(port, "/spin"), ask(port, "/nap"):
            self.assertEqual(answer(ask(port, "/prices/jam")), (200, 1, "30"))


if __name__ == "__main__":
    unittest.main()

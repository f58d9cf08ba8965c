"""A dask.distributed cluster on 127.0.0.1, in a folder of its own, and a slow link to it."""

import json
import socket
import threading
import time
from contextlib import ExitStack, chdir, contextmanager, suppress
from types import SimpleNamespace

from .forked import forked
from .processes import wait_until

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.file = folder, folder / "where.json"

    def start(self, program, setup, *arguments):
        code = f"{setup}\nfrom distributed.cli.dask_{program} import main\nmain()"
        with chdir(self.folder):
            return self.enter_context(forked(code, *LOCAL, *arguments))

    def start_scheduler(self, setup=""):
        self.scheduler = self.start("scheduler", setup, "--port", 0, "--scheduler-file", self.file)
        wait_until(lambda: self.address)

    def start_worker(self, setup=""):
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", self.folder]
        return self.start("worker", setup, self.address, *options)

    @property
    def address(self):
        with suppress(FileNotFoundError, json.JSONDecodeError):
            return json.loads(self.file.read_text())["address"]


@contextmanager
def relay(address, bytes_a_second):
    """Another address for the scheduler. While a result passes, every other answer waits."""
    turn = threading.Lock()

    def carry(source, sink, slowly):
        with suppress(OSError), source:
            while data := source.recv(1 << 14):
                with turn if slowly else ExitStack():
                    while data:
                        sink.sendall(data)
                        link.carried += len(data)
                        time.sleep(slowly * len(data) / bytes_a_second)
                        data = b""
                        with suppress(BlockingIOError):
                            data = source.recv(1 << 14, socket.MSG_DONTWAIT)
            sink.shutdown(socket.SHUT_RDWR)

    def accept():
        with suppress(OSError):
            while True:
                near, _ = server.accept()
                far = socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])))
                for ends in ((near, far, False), (far, near, True)):
                    threading.Thread(target=carry, args=ends, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as server:
        link = SimpleNamespace(address=f"tcp://127.0.0.1:{server.getsockname()[1]}", carried=0)
        threading.Thread(target=accept, daemon=True).start()
        yield link
        with suppress(OSError):
            server.shutdown(socket.SHUT_RDWR)

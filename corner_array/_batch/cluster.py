"""Solving chunks on a dask.distributed cluster. Results come back over the network.

No transfer has a time limit, since a link may be as slow as it likes. Only silence has one. dask's
blocking calls cannot be given up, so its asynchronous ones are used, on a loop that runs in this
thread whenever the command has nothing to store.
"""

import asyncio
import logging
import pickle
import socket
import struct
import sys
import uuid
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from .._errors import InputError, RunError
from .._sweep.sweep import Sweep
from .address import scheduler_address
from .chunks import Results
from .remote import parcel
from .workers import Watcher

SILENT_SECONDS = 10
"""A scheduler that says nothing for this long is given up. A sound one takes milliseconds."""

TICK_SECONDS = 0.5
"""Between two questions to the scheduler, and two moves of the bar's clock."""

CHUNKS_A_THREAD = 3
"""In flight at a time: enough to keep workers busy, and a bound on lost work."""

DOWNLOADS = 2
"""At a time. More would share a slow link, and none of them would be stored for long."""

_LAST_DATA = struct.Struct("52xI")
"""tcpi_last_data_recv in Linux's tcp_info: the milliseconds since a socket last got data."""


@contextmanager
def connect(scheduler: str) -> Iterator["Cluster"]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster". '
            'In the folder of the source, run: pip install ".[cluster]"'
        ) from None
    address = scheduler_address(scheduler)
    # Its log and its warnings would repeat, at length, what is said here in a line.
    logging.disable()
    with warnings.catch_warnings(action="ignore"), asyncio.Runner() as runner:
        cluster = Cluster(distributed, runner)
        try:
            runner.run(cluster.open(address))
            yield cluster
        finally:
            runner.run(cluster.close())


class Cluster:
    def __init__(self, distributed: Any, runner: asyncio.Runner) -> None:
        self._dask, self._runner = distributed, runner
        self._client: Any = None
        self._topic = f"corner-solve-{uuid.uuid4().hex}"
        self._downloads = asyncio.Semaphore(DOWNLOADS)
        self._threads: dict[str, int] | None = None
        """Of each worker."""
        self._mismatch = ""
        self._strange_workers = False
        self._silence = 0.0
        self._helpers: set[asyncio.Task[None]] = set()

    async def open(self, address: str) -> None:
        try:
            async with asyncio.timeout(SILENT_SECONDS):
                # Any version answers this, though it may fail at the next step.
                security = self._dask.Security().get_connection_args("client")
                async with self._dask.rpc(address, connection_args=security) as scheduler:
                    self._compare("the scheduler", await scheduler.versions())
            async with asyncio.timeout(SILENT_SECONDS):
                self._client = self._dask.Client(
                    address, timeout=SILENT_SECONDS, set_as_default=False, asynchronous=True
                )
                await self._client
                await self._count_workers()
        except Exception as error:
            if self._mismatch:
                raise RunError(f"cannot use the cluster: {self._mismatch}.") from None
            cause = "" if isinstance(error, OSError | MemoryError) else f" ({_brief(error)})"
            raise RunError(
                f"cannot reach the scheduler at {address}{cause}. "
                "Check the address, and that it is running."
            ) from None
        if self._helpers:  # a worker of another version may die of its first task
            await asyncio.wait(self._helpers, timeout=2)
        self._helpers |= {asyncio.create_task(self._ask_on()), asyncio.create_task(self._time())}

    async def close(self) -> None:
        if self._client is not None:
            with suppress(Exception):
                if self._silence < SILENT_SECONDS and self._client.status == "running":
                    await self._client.close(timeout=2)
            self._client.status = "closed"  # or it would try again when it is collected

    def finished(
        self, tasks: Iterator[tuple[int, Sweep]], watch: Watcher
    ) -> Generator[tuple[int, Results], None, None]:
        """The scheduler gives a lost worker's chunks to another, and waits while there is none."""
        running: dict[asyncio.Task[Results], int] = {}
        shares: dict[int, float] = {}
        self._client.subscribe_topic(self._topic, lambda event: shares.update([event[1]]))
        while True:
            window = CHUNKS_A_THREAD * max(1, sum((self._threads or {}).values()))
            for chunk, part in islice(tasks, max(0, window - len(running))):
                running[self._runner.get_loop().create_task(self._solve(chunk, part))] = chunk
            if not running:
                return
            waiting = asyncio.wait(running, timeout=TICK_SECONDS, return_when="FIRST_COMPLETED")
            done, _ = self._runner.run(waiting)
            for chunk in shares.keys() & running.values() or islice(running.values(), 1):
                watch(chunk, shares.get(chunk, 0.0))
            shares.clear()
            for task in sorted(done, key=lambda task: task.exception() is not None):
                yield running.pop(task), task.result()
            if self._client.status != "running":
                raise self._failure(ConnectionError())
            if self._strange_workers and not self._threads:
                raise RunError(f"{self._mismatch}; as it is, every worker has stopped")
            if self._silence >= SILENT_SECONDS:
                raise RunError(f"the scheduler has not answered for {SILENT_SECONDS} seconds")

    async def _solve(self, chunk: int, part: Sweep) -> Results:
        future = None
        try:
            work = parcel(chunk, part, self._topic)
            future = self._client.submit(pickle.loads, work, key=f"{self._topic}-{chunk}")
            error = await future.exception()
            if error is None:
                async with self._downloads:
                    return await self._download(future)
        except MemoryError:
            raise
        except Exception as raised:
            error = raised
        raise self._failure(error, remote=future is not None and future.status == "error")

    async def _download(self, future: Any) -> Results:
        """A broken transfer is tried again, as long as the scheduler is there."""
        for pause in (1, 2, 4):
            with suppress(OSError):
                return dict(await future)
            await asyncio.sleep(pause)
        return dict(await future)

    def _failure(self, error: BaseException, *, remote: bool = False) -> RunError:
        if isinstance(error, RunError):
            return RunError(error)
        if isinstance(error, MemoryError):
            return RunError("a worker of the cluster ran out of memory. Give each worker more")
        if isinstance(error, self._dask.KilledWorker):
            return RunError(
                f"one piece of the work killed {error.allowed_failures + 1} workers in turn, "
                "usually for lack of memory. Give each worker more (--memory-limit), or see their "
                "logs" + (f"; also, {self._mismatch}" if self._mismatch else "")
            )
        if remote and isinstance(error, ImportError):
            return RunError(
                f"a worker cannot load this corner-solve ({_brief(error)}); install it there"
            )
        if not remote and isinstance(error, OSError | CancelledError):
            what = "the connection to the scheduler was lost"
        else:
            what = f"the cluster failed ({_brief(error)})"
        return RunError(f"{self._mismatch}; as it is, {what}" if self._mismatch else what)

    def _compare(self, who: str, versions: Any) -> bool:
        """Whether they differ. Near versions often work together, so that alone stops nothing."""
        ours = self._dask.versions.get_versions()["packages"]
        for package in ("dask", "distributed"):
            theirs = versions["packages"].get(package)
            if theirs == ours[package]:
                continue
            if not self._mismatch:
                self._mismatch = (
                    f"{who} has {package} version {theirs} and this command has {ours[package]}. "
                    "Install the same version everywhere"
                )
                print(f"warning: {self._mismatch}.", file=sys.stderr)
            return True
        return False

    async def _compare_workers(self, workers: list[str]) -> None:
        with suppress(Exception):
            answers = await self._client.scheduler.broadcast(
                msg={"op": "versions"}, workers=workers, on_error="ignore"
            )
            for worker, versions in answers.items():
                self._strange_workers |= self._compare(f"the worker {worker}", versions)

    async def _count_workers(self) -> None:
        before, self._threads = self._threads, await self._client.nthreads()
        self._silence = 0.0
        if not self._threads and before != {} and not self._strange_workers:
            print("waiting: the cluster has no workers", file=sys.stderr)
        if new := [worker for worker in self._threads or () if worker not in (before or ())]:
            self._helpers.add(task := asyncio.create_task(self._compare_workers(new)))
            task.add_done_callback(self._helpers.discard)

    async def _ask_on(self) -> None:
        while True:
            await asyncio.sleep(TICK_SECONDS)
            with suppress(Exception):  # it counts as silence
                await self._count_workers()

    async def _time(self) -> None:
        """Silence is counted in ticks, so a stopped command or a slow disk adds nothing to it."""
        while True:
            await asyncio.sleep(TICK_SECONDS)
            self._silence = 0.0 if self._receiving() else self._silence + TICK_SECONDS

    def _receiving(self) -> bool:
        """On a full link, the scheduler's answers may wait in a queue behind the results."""
        if sys.platform == "linux":
            for comms in self._client.rpc.occupied.values():
                for comm in comms:
                    with suppress(AttributeError, OSError):  # it is closed, or is not TCP
                        facts = comm.stream.socket.getsockopt(
                            socket.IPPROTO_TCP, socket.TCP_INFO, _LAST_DATA.size
                        )
                        if _LAST_DATA.unpack(facts)[0] < 1000 * TICK_SECONDS:
                            return True
        return False


def _brief(error: BaseException) -> str:
    first_line = str(error).partition("\n")[0]
    return f"{type(error).__name__}: {first_line[:200]}"

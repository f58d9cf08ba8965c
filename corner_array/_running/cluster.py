"""Solving tasks on a dask.distributed cluster. Results come back over the network.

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
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from .._errors import InputError, RunError
from .address import scheduler_address
from .dispatch import killed_workers
from .pausing import Lost
from .remote import parcel
from .workers import Watcher

SILENT_SECONDS = 10
"""A scheduler that says nothing for this long is given up. A sound one takes milliseconds."""

TICK_SECONDS = 0.5
"""Between two questions to the scheduler, and two moves of the bar's clock."""

TASKS_A_THREAD = 3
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
        self._counts = 0
        """How often the scheduler has named them."""
        self._running: dict[asyncio.Task[tuple[Any, Any]], int] = {}
        self._shares: dict[int, float] = {}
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
                self._client.subscribe_topic(self._topic, lambda e: self._shares.update([e[1]]))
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

    @property
    def size(self) -> int:
        """An empty cluster counts as the one worker that it waits for."""
        return max(1, sum((self._threads or {}).values()))

    def vacancies(self) -> list[None]:
        """The scheduler gives a lost worker's tasks to another, and waits while there is none."""
        return [None] * (TASKS_A_THREAD * self.size - len(self._running))

    def start(self, number: int, function: Callable[[Any], Any], item: Any, place: Any) -> None:
        work = parcel(number, function, item, self._topic)
        solving = self._solve_at(number, work, place) if place else self._solve(number, work)
        self._running[self._runner.get_loop().create_task(solving)] = number

    def collect(self, watch: Watcher) -> Iterator[tuple[int, Any, Any]]:
        waiting = asyncio.wait(self._running, timeout=TICK_SECONDS, return_when="FIRST_COMPLETED")
        done, _ = self._runner.run(waiting)
        numbers = self._running.values()
        for number in self._shares.keys() & numbers or islice(numbers, 1):
            watch(number, self._shares.get(number, 0.0))
        self._shares.clear()
        for task in sorted(done, key=lambda task: task.exception() is not None):
            yield self._running.pop(task), *task.result()
        if self._client.status != "running":
            raise self._failure(ConnectionError())
        if self._strange_workers and not self._threads:
            raise RunError(f"{self._mismatch}; as it is, every worker has stopped")
        if self._silence >= SILENT_SECONDS:
            raise RunError(f"the scheduler has not answered for {SILENT_SECONDS} seconds")

    async def _solve_at(self, number: int, work: bytes, worker: str) -> tuple[Any, Any]:
        """A task for one worker alone would wait for ever once that has gone."""
        task = asyncio.create_task(self._solve(number, work, workers=[worker], priority=1))
        stale = self._counts + 1  # an answer that is on its way may be older than the worker
        try:
            while self._counts <= stale or worker in (self._threads or ()):
                if (await asyncio.wait([task], timeout=TICK_SECONDS))[0]:
                    return task.result()
            return None, Lost(killed=True)
        finally:
            task.cancel()

    async def _solve(self, number: int, work: bytes, **placing: object) -> tuple[Any, Any]:
        future = None
        try:
            key = f"{self._topic}-{number}"
            future = self._client.submit(pickle.loads, work, key=key, **placing)
            error = await future.exception()
            if error is None:
                async with self._downloads:
                    worker, value = await self._download(future)
                return worker, value
        except MemoryError:
            raise
        except Exception as raised:
            error = raised
        raise self._failure(error, remote=future is not None and future.status == "error")

    async def _download(self, future: Any) -> Any:
        """A broken transfer is tried again, as long as the scheduler is there."""
        for pause in (1, 2, 4):
            with suppress(OSError):
                return await future
            await asyncio.sleep(pause)
        return await future

    def _failure(self, error: BaseException, *, remote: bool = False) -> RunError:
        if isinstance(error, RunError):
            return RunError(error)
        if isinstance(error, MemoryError):
            return RunError("a worker of the cluster ran out of memory. Give each worker more")
        if isinstance(error, self._dask.KilledWorker):
            also = f"; also, {self._mismatch}" if self._mismatch else ""
            return RunError(killed_workers(error.allowed_failures + 1) + also)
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
            responses = await self._client.scheduler.broadcast(
                msg={"op": "versions"}, workers=workers, on_error="ignore"
            )
            for worker, versions in responses.items():
                self._strange_workers |= self._compare(f"the worker {worker}", versions)

    async def _count_workers(self) -> None:
        before, self._threads = self._threads, await self._client.nthreads()
        self._silence, self._counts = 0.0, self._counts + 1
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

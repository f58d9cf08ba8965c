"""How a long solve tells how far it is. Unless someone listens, nothing happens."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Listener = Callable[[float], object]

_listener: ContextVar[Listener] = ContextVar("listener", default=lambda _: None)


def report(share: float) -> None:
    """Tells that this share, from 0 to 1, of the work in hand is done."""
    _listener.get()(min(max(share, 0.0), 1.0))


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def portion(start: float, end: float) -> AbstractContextManager[None]:
    """A step that is this span of the work in hand. Inside it, shares are of the step alone."""
    outer = _listener.get()
    return listening(lambda share: outer(start + share * (end - start)))


def portions(weights: Sequence[float]) -> Iterator[AbstractContextManager[None]]:
    """One for each step of the work in hand, in proportion to its weight."""
    total, done = sum(weights) or 1.0, 0.0
    for weight in weights:
        yield portion(done / total, (done + weight) / total)
        done += weight
        report(done / total)

"""How a long solve tells how far it is. Unless someone listens, nothing happens."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")
Listener = Callable[[float], object]


class Span(NamedTuple):
    """A part of some work, in shares of it."""

    start: float = 0.0
    end: float = 1.0

    def at(self, share: float) -> float:
        return self.start + share * (self.end - self.start)

    def part(self, inner: "Span") -> "Span":
        return Span(self.at(inner.start), self.at(inner.end))


WHOLE = Span()

_scope: ContextVar[tuple[Listener, Span]] = ContextVar("scope", default=(lambda _: None, WHOLE))


def report(share: float) -> None:
    """Tells that this share, from 0 to 1, of the work in hand is done."""
    listener, span = _scope.get()
    listener(span.at(min(max(share, 0.0), 1.0)))


def in_hand() -> Span:
    """The work in hand, within all that the listener follows."""
    return _scope.get()[1]


@contextmanager
def listening(listener: Listener, span: Span = WHOLE) -> Iterator[None]:
    token = _scope.set((listener, span))
    try:
        yield
    finally:
        _scope.reset(token)


def portion(start: float, end: float) -> AbstractContextManager[None]:
    """A step that is this span of the work in hand. Inside it, shares are of the step alone."""
    listener, span = _scope.get()
    return listening(listener, span.part(Span(start, end)))


def spans(weights: Sequence[float]) -> Iterator[Span]:
    """Steps that follow each other, in proportion to their weights."""
    total, done = sum(weights) or 1.0, 0.0
    for weight in weights:
        yield Span(done / total, (done + weight) / total)
        done += weight


def portions(weights: Sequence[float]) -> Iterator[AbstractContextManager[None]]:
    """One for each step of the work in hand, whose end is reported when the next is taken."""
    for span in spans(weights):
        yield portion(*span)
        report(span.end)


def attempts(usual: Sequence[float], share: float = 0.9) -> Iterator[AbstractContextManager[None]]:
    """Portions without end, for work that goes on until it has converged.

    The usual steps have these weights, and this share together. Each further one is expected to be
    the last, so it gets most of what is left.
    """
    for span in spans(usual):
        yield portion(share * span.start, share * span.end)
        report(share * span.end)
    while True:
        yield portion(share, share := share + 0.8 * (1 - share))
        report(share)


def equally(items: Iterable[Item]) -> Iterator[tuple[Item, AbstractContextManager[None]]]:
    """Each item with an equal portion."""
    listed = list(items)
    if len(listed) == 1:
        return iter([(listed[0], nullcontext())])
    return zip(listed, portions([1] * len(listed)), strict=True)

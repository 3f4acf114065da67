"""Expressions as graphs in which equal parts are one object, so that a derivative is as small as its formula."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakValueDictionary

COORDINATES = ("x", "y", "z")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONDITIONS = (*COMPARISONS, "and", "or", "not", "true", "false")


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """The operation `op` on `args`; `value` is set for the op "number" alone. Make one with `node` or `number`."""

    op: str
    args: tuple["Node", ...]
    value: float | None

    def __reduce__(self) -> tuple:
        # Flat, because pickle's recursion gives out on a long sum.
        index = {part: i for i, part in enumerate(bottom_up([self]))}
        return _from_rows, ([(part.op, [index[arg] for arg in part.args], part.value) for part in index],)


_ALIVE: WeakValueDictionary[tuple, Node] = WeakValueDictionary()
_LOCK = threading.Lock()


def node(op: str, *args: Node, value: float | None = None) -> Node:
    """The one node with this operation and these arguments."""
    with _LOCK:
        return _ALIVE.setdefault((op, value, *map(id, args)), Node(op, args, value))


def number(value: float) -> Node:
    return node("number", value=float(value) + 0.0)


def bottom_up(roots: Iterable[Node]) -> list[Node]:
    """Every node under `roots` once, each after its arguments."""
    done: dict[Node, None] = {}
    stack = list(roots)[::-1]
    while stack:
        waiting = [arg for arg in stack[-1].args if arg not in done]
        if waiting:
            stack.extend(reversed(waiting))
        else:
            done[stack.pop()] = None
    return list(done)


def _from_rows(rows: list[tuple[str, list[int], float | None]]) -> Node:
    made: list[Node] = []
    for op, args, value in rows:
        made.append(node(op, *(made[i] for i in args), value=value))
    return made[-1]

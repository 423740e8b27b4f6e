"""The parts of a Node that are called once for a whole tree, or for people."""

from __future__ import annotations

import functools
import keyword
import sys
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from metajit._native import Node

Action = TypeVar("Action", bound=Callable[..., Any])

_TAKES_NODE = "_metajit_takes_node"


def with_node(action: Action) -> Action:
    """Marks an action of `transform`, which then gets its Node before its values."""
    # A class hands out the function inside these two, and not the wrapper.
    function: object = action
    if isinstance(function, (staticmethod, classmethod)):
        function = function.__func__
    setattr(function, _TAKES_NODE, True)
    return action


def _identifier(name: str) -> str:
    return sys.intern(name + "_") if keyword.iskeyword(name) else name


@functools.lru_cache(maxsize=4096)
def _parameters(fields: tuple[str, ...]) -> tuple[str, ...]:
    # A keyword stays as it is if the rule has both `else` and `else_`.
    return tuple(
        field if _identifier(field) in fields else _identifier(field)
        for field in fields
    )


def find_action(
    actions: object, name: str, fields: tuple[str, ...]
) -> tuple[object, tuple[str, ...], bool]:
    """The action for these nodes or None, its keywords, and if it takes the node."""
    if isinstance(actions, Mapping):
        action = actions.get(name)
    else:
        action = getattr(actions, _identifier(name), None)
    if action is not None and not callable(action):
        raise TypeError(f"the action for {name!r} is not callable")
    return action, _parameters(fields), getattr(action, _TAKES_NODE, None) is True


def brief(text: str) -> str:
    """The repr of a text, or of its start if it is long."""
    most = 40
    return repr(text) if len(text) <= most else repr(text[:most]) + "..."


def _heading(node: Node) -> str:
    return f"{node.field}: {node.name}" if node.field else node.name


def describe_node(node: Node) -> str:
    return f"<Node {_heading(node)} at {node.line}:{node.column} {brief(node.text)}>"


def draw_tree(top: Node) -> str:
    lines = []
    waiting = [(top, 0)]
    while waiting:
        node, depth = waiting.pop()
        text = f" {node.text!r}" if node.is_leaf else ""
        lines.append("  " * depth + _heading(node) + text)
        waiting += ((child, depth + 1) for child in reversed(node))
    return "\n".join(lines)

"""Grammars that are loaded at run time, and compiled to native code.

>>> import metajit
>>> pair = metajit.Grammar(".SYNTAX Pair; Pair = key:.ID '=' value:.NUMBER; .END;")
>>> pair.parse("a = 1")["key"].text
'a'
>>> pair.fields("a = 1")
{'key': 'a', 'value': '1'}
"""

from pathlib import Path

from metajit import _native
from metajit._errors import (
    Diagnostic,
    Error,
    Expected,
    GrammarError,
    LimitError,
    ParseError,
)
from metajit._grammar import Grammar
from metajit._native import Node
from metajit._recipe import Options
from metajit._results import Completion, Match, Statistics
from metajit._sources import Source
from metajit._trees import with_node

__all__ = [
    "GRAMMARS",
    "Completion",
    "Diagnostic",
    "Error",
    "Expected",
    "Grammar",
    "GrammarError",
    "LimitError",
    "Match",
    "Node",
    "Options",
    "ParseError",
    "Source",
    "Statistics",
    "with_node",
]

__version__: str = _native.version

GRAMMARS = Path(_native.__file__).with_name("grammars")
"""The folder of the grammars that come with metajit."""

# A traceback should show the names that users know.
for _error in (Error, GrammarError, LimitError, ParseError):
    _error.__module__ = __name__

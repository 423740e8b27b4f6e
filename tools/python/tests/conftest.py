"""These tests run on an installed wheel; see `tools/dev python`."""

from typing import Literal

import pytest
from helpers import Load, meta_s

import metajit


@pytest.fixture(params=["interp", "jit"])
def engine(request: pytest.FixtureRequest) -> Literal["interp", "jit"]:
    return "jit" if request.param == "jit" else "interp"


@pytest.fixture
def load(engine: Literal["interp", "jit"]) -> Load:
    """Loads rules of META S that start at S, once for each engine."""
    return lambda rules, **options: metajit.Grammar(
        meta_s(rules), engine=engine, **options
    )

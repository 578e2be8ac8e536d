"""What programs rely on: names, signatures, and the fields of results with their types.

Each file in `releases` is what this script printed with a release installed. Lines may be added to
that, but none may go.
"""

import dataclasses
import inspect
import tempfile
from pathlib import Path

import lsgo
import numpy as np
import pytest
from objectives import BOX, pairs

RELEASES = Path(__file__).parent / "releases"
PROTOCOLS = ("__call__", "__contains__", "__enter__", "__exit__", "__getitem__", "__iter__")


def parameters(name, function):
    """Also which of them are needed, so that a new one must have a default."""
    needed = []
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "" if parameter.kind is parameter.KEYWORD_ONLY else f" {position}"
        untyped = parameter.replace(annotation=parameter.empty)
        yield f"{name}({untyped}) {parameter.kind.name}{place}"
        is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if parameter.default is parameter.empty and not is_variadic:
            needed.append(parameter.name)
    yield f"{name} needs ({', '.join(needed)})"


def members(name, kind):
    for base in kind.__mro__[1:-1]:
        yield f"{name} extends {base.__name__}"
    for member in dir(kind):
        if member in PROTOCOLS:
            yield f"{name} has {member}"
        elif not member.startswith("_") and inspect.isfunction(getattr(kind, member)):
            yield from parameters(f"{name}.{member}", getattr(kind, member))
    # Results are made by the package, so they may gain fields.
    if not dataclasses.is_dataclass(kind) and not issubclass(kind, Exception):
        yield from parameters(name, kind)


def type_of(value):
    if isinstance(value, np.ndarray):
        return f"array of {value.dtype} with ndim {value.ndim}"
    if isinstance(value, dict):
        return f"dict of {type_of(next(iter(value.items())))}"
    if isinstance(value, tuple):
        return f"({', '.join(map(type_of, value))})"
    if isinstance(value, list) and value:
        return f"list of {type_of(value[0])}"
    return type(value).__name__


def samples(journal):
    """What each call returns. The published methods are used, since `auto` may change."""
    states = []
    yield (
        "minimize()",
        lsgo.minimize(
            pairs, BOX, 300, seed=1, algorithm="decc-dg", journal=journal, callback=states.append
        ),
    )
    yield "callback's argument", states[0]
    yield "read_journal()", lsgo.read_journal(journal)
    yield "group()", lsgo.group(pairs, BOX, method="dg", seed=1)
    yield "problems()", lsgo.problems()
    yield "algorithms()", lsgo.algorithms()
    yield "__version__", lsgo.__version__
    problem = lsgo.problem("cec2010:f4", 40)
    yield "problem()", problem
    yield "problem()(point)", problem(np.zeros(40))
    yield "problem()(points)", problem(np.zeros((2, 40)))
    with lsgo.AskTell(BOX, seed=1, algorithm="de") as run:
        yield "AskTell().ask()", run.ask()
        run.tell(pairs(run.ask().T))
        yield "AskTell()", run
    yield "AskTell().result()", run.result()


def facts():
    for name in lsgo.__all__:
        thing = getattr(lsgo, name)
        yield from members(name, thing) if inspect.isclass(thing) else parameters(name, thing)
    with tempfile.TemporaryDirectory() as folder:
        for call, value in samples(Path(folder) / "journal"):
            yield f"{call} is {type_of(value)}"
            if type(value).__name__ in lsgo.__all__:
                for field in (name for name in dir(value) if not name.startswith("_")):
                    yield f"{call}.{field} is {type_of(getattr(value, field))}"


@pytest.mark.parametrize("record", sorted(RELEASES.iterdir()), ids=lambda record: record.stem)
def test_the_package_keeps_what_a_release_promised(record):
    promised = set(record.read_text().splitlines())
    assert promised and promised - set(facts()) == set()


if __name__ == "__main__":
    print(*facts(), sep="\n")

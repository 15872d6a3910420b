"""Mutation testing of the binding rules and the hydraulic formulas. Needs Linux or macOS.

    python benchmarks/mutate.py [PART OF A FILE'S NAME]...

Each mutant changes one operator, constant, name or statement. It is patched into a forked copy of this
process, and survives if the tests that reach its line still pass. The lambdas of `Unless` are mutated too.
Wording, charts and what rules propose to `compute` are left alone. mutmut would skip every rule, since it
skips decorated functions.
"""

import ast
import gc
import inspect
import itertools
import os
import random
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from types import FrameType, FunctionType, ModuleType
from typing import Any

import pytest

import compliance
from compliance import api
from compliance.engine.packs import bundled_packs
from compliance.tables import TableReader

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
from tests.rules import world  # noqa: E402

Test = Callable[[], None]
TARGETS = (
    "rules/cno512/",
    "rules/creg071/",
    "compliance/hydraulics/",
    "compliance/engine/intakes",
    "compliance/engine/ownership",
)
SUBJECTS = (
    "capacity",
    "changes",
    "claims",
    "creg071",
    "cross_checks",
    "curves",
    "fine_points",
    "flows",
    "volumes",
)
TESTS = (*(f"tests/rules/test_{subject}.py" for subject in SUBJECTS), "tests/hydraulics")
OPERATORS = [
    (ast.Lt, ast.LtE, ast.Gt),
    (ast.Gt, ast.GtE, ast.Lt),
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.And, ast.Or),
    (ast.BitAnd, ast.BitOr),
]
NAMES = [
    ("min", "max"),
    ("any", "all"),
    ("argmax", "argmin"),
    ("passes", "fails", "warns"),
    ("equals", "at_most", "at_least"),
    ("allows", "exceeds", "falls_short"),
    ("level", "volume", "flow", "capacity"),
]
WORDING = ("tr", "later", "Chart")
SKIPPED_ARGUMENTS = ("frozen", "eq", "strict", "proposes")


def others(groups: list[Any], member: object) -> list[Any]:
    return list(
        dict.fromkeys(other for group in groups if member in group for other in group if other != member)
    )


def edits(node: ast.AST) -> Iterator[tuple[str, object]]:
    """Each field of `node` that can change, with its new value."""
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (("op", other()) for other in others(OPERATORS, type(node.op)))
    if isinstance(node, ast.Compare):
        for i, operator in enumerate(node.ops):
            yield from (
                ("ops", [*node.ops[:i], other(), *node.ops[i + 1 :]])
                for other in others(OPERATORS, type(operator))
            )
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Unless":
        never = ast.parse("lambda *_: False", mode="eval").body
        yield from [("args", [node.args[0], never])] if isinstance(node.args[1], ast.Lambda) else []
    if isinstance(node, ast.If | ast.IfExp):
        yield from (("test", ast.Constant(value)) for value in (True, False))
    if isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield "value", not node.value
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        yield "value", node.value * 1.1 if isinstance(node.value, float) and node.value else node.value + 1
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call) and ".step(" not in ast.unparse(node):
        yield "value", ast.Constant(None)
    for field in ("id", "attr"):
        yield from ((field, other) for other in others(NAMES, getattr(node, field, None)))


def nodes(node: ast.AST) -> Iterator[ast.AST]:
    called, defined = getattr(getattr(node, "func", None), "id", ""), getattr(node, "name", None) or ""
    if called not in WORDING and "chart" not in defined:
        yield node
        for child in ast.iter_child_nodes(node):
            if getattr(child, "arg", None) not in SKIPPED_ARGUMENTS:
                yield from nodes(child)


def mutants(source: str) -> Iterator[tuple[str, range, ast.Module]]:
    """Each change, the lines that it is on, and the module with it."""
    tree = ast.parse(source)
    for node in list(nodes(tree)):
        lines = range(getattr(node, "lineno", 0), getattr(node, "end_lineno", 0) + 1)
        for field, value in list(edits(node)):
            before, original = ast.unparse(node).splitlines()[0][:90], getattr(node, field)
            setattr(node, field, value)
            yield f"{lines[0]}: {before}  ->  {ast.unparse(node).splitlines()[0][:90]}", lines, tree
            setattr(node, field, original)


def patch(old: Any, new: Any) -> None:
    """Give the functions that are already imported, and what holds them, the mutant's code."""
    if isinstance(old, FunctionType):
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__
    elif isinstance(old, type):
        for name in vars(old).keys() & vars(new).keys() - {"__dict__"}:
            if not name.startswith("__") or name in ("__init__", "__len__", "__sub__"):
                patch(vars(old)[name], vars(new)[name])
    for pair in zip(getattr(old, "unless", ()), getattr(new, "unless", ()), strict=True):
        patch(*pair)
    getattr(old, "cache_clear", lambda: None)()
    for holder in ("fget", "function", "holds", "__wrapped__"):
        if isinstance(getattr(old, holder, None), FunctionType):
            patch(getattr(old, holder), getattr(new, holder))


def apply(tree: ast.Module, module: ModuleType, modules: list[ModuleType]) -> None:
    mutated = dict(vars(module))
    exec(compile(ast.fix_missing_locations(tree), module.__file__ or "", "exec"), mutated)
    for name, old in list(vars(module).items()):
        if mutated[name] is not old:
            patch(old, mutated[name])
            for user in modules if name.isupper() else ():
                vars(user).update({name: mutated[name]} if vars(user).get(name) is old else {})


def remembered(function: Callable[..., Any], key: Callable[..., object]) -> Callable[..., Any]:
    """Done once for each key, and never traced."""
    results = {}

    def once(*arguments: Any, **keywords: Any) -> Any:
        if (found := key(*arguments, **keywords)) not in results:
            trace = sys.gettrace()
            sys.settrace(None)
            try:
                results[found] = function(*arguments, **keywords)
            finally:
                sys.settrace(trace)
        return results[found]

    return once


def remember_submissions(scratch: Path) -> None:
    """Writing and reading files takes most of the tests' time, and no mutant changes it."""
    write, folders = world.write_submission, (scratch / str(n) for n in itertools.count())
    world.write_submission = remembered(
        lambda _, files, **blocks: write(next(folders), files, **blocks),
        lambda _, files, **blocks: repr((files, blocks)),
    )
    world.hours = remembered(world.hours, lambda *peaks, **days: repr((peaks, days)))
    api.read_agents = compliance.load = remembered(
        api.read_agents, lambda source, record=None: (source, record and record.files)
    )
    TableReader.read = remembered(
        TableReader.read,
        lambda reader, table, kind, place, code=None: (
            repr((table.model_dump(), kind, code)),
            *(reader.files.read(name) for each in table.file for name in reader.files.match(each, place)),
        ),
    )


class Recorder:
    """Keeps each test, to call it again without pytest's overhead, and the lines that it reaches."""

    def __init__(self) -> None:
        self.reached: dict[str, dict[Test, set[int]]] = {path: {} for path in targets()}

    def pytest_pyfunc_call(self, pyfuncitem: pytest.Function) -> bool:
        names = inspect.signature(pyfuncitem.obj).parameters.keys() & pyfuncitem.funcargs.keys()
        test = partial(pyfuncitem.obj, **{name: pyfuncitem.funcargs[name] for name in names})

        def trace(frame: FrameType, *_: object) -> Any:
            if (tests := self.reached.get(frame.f_code.co_filename)) is None:
                return None
            tests.setdefault(test, set()).add(frame.f_lineno)
            return trace

        sys.settrace(trace)
        try:
            test()
        finally:
            sys.settrace(None)
        return True


def targets() -> dict[str, ModuleType]:
    files = {vars(module).get("__file__") or "": module for module in list(sys.modules.values())}
    return {path: files[path] for path in sorted(files) if any(target in path for target in TARGETS)}


def survives(tree: ast.Module, module: ModuleType, modules: list[ModuleType], tests: list[Test]) -> bool:
    if not os.fork():
        try:
            signal.alarm(120)
            apply(tree, module, modules)
            for test in tests:
                test()
            os._exit(0)
        finally:
            os._exit(1)
    return os.wait()[1] == 0


def main(parts: list[str], scratch: Path) -> None:
    bundled_packs()
    remember_submissions(scratch)
    recorder, modules = Recorder(), targets()
    options = ["-qx", "--tb=short", "-p", "no:cacheprovider", f"--basetemp={scratch / 'pytest'}"]
    if pytest.main([*TESTS, *options], plugins=[recorder]):
        sys.exit("The tests must pass before they can tell a mutant.")
    gc.freeze()  # or each fork would copy the heap
    count = survivors = 0
    paths = dict.fromkeys(path for part in parts or [""] for path in modules if part in path)
    for path in (path for path in paths if not path.endswith("_shares.py")):
        source, reached = Path(path).read_text(encoding="utf-8"), recorder.reached[path]
        tests = random.Random(0).sample(list(reached), len(reached))  # neighbours are alike
        passes = partial(survives, module=modules[path], modules=list(modules.values()))
        assert passes(ast.parse(source), tests=tests[:3]), f"{path} fails with no mutation"
        for change, lines, tree in mutants(source):
            chosen = [test for test in tests if reached[test].intersection(lines)]
            count += 1
            if passes(tree, tests=chosen or tests):  # a constant's line runs only on import
                survivors += 1
                print(f"{Path(path).relative_to(ROOT)}:{change}", flush=True)
        print(f"After {Path(path).name}: {count} mutants, {survivors} survived.", flush=True)


if __name__ == "__main__":
    os.chdir(ROOT)
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1:], Path(folder))

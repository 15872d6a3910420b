"""Mutation testing of the binding rules and the hydraulic formulas. Needs Linux or macOS.

    python benchmarks/mutate.py [PART OF A FILE'S NAME]

Each mutant changes one operator, constant, name or statement. It is patched into a forked copy of a running
pytest, and survives if the rules' tests still pass. Wording and charts are left alone. mutmut would skip
every rule, since it skips decorated functions.
"""

import ast
import atexit
import gc
import os
import random
import shutil
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

from compliance import api
from compliance.engine.packs import bundled_packs

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))
from tests.rules import world  # noqa: E402

TARGETS = (
    "rules/cno512/",
    "compliance/hydraulics/",
    "compliance/engine/intakes",
    "compliance/engine/ownership",
)
SUBJECTS = ("capacity", "changes", "claims", "cross_checks", "curves", "flows", "volumes")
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
WORDING = ("tr", "later", "rule", "Chart")
SETTINGS = ("frozen", "eq", "strict")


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
    if getattr(getattr(node, "func", None), "id", "") not in WORDING and "chart" not in getattr(
        node, "name", ""
    ):
        yield node
        for child in ast.iter_child_nodes(node):
            if getattr(child, "arg", None) not in SETTINGS:
                yield from nodes(child)


def mutants(source: str) -> Iterator[tuple[str, range, ast.Module]]:
    """Each change, the lines that it is on, and the module with it."""
    tree = ast.parse(source)
    for index, original in enumerate(nodes(tree)):
        for field, value in edits(original):
            node = list(nodes(copy := ast.parse(source)))[index]
            setattr(node, field, value)
            before, after = (ast.unparse(each).splitlines()[0][:90] for each in (original, node))
            lines = range(getattr(node, "lineno", 0), getattr(node, "end_lineno", 0) + 1)
            yield f"{lines[0]}: {before}  ->  {after}", lines, ast.fix_missing_locations(copy)


def patch(old: Any, new: Any) -> None:
    """Give the functions that are already imported, and what holds them, the mutant's code."""
    if isinstance(old, FunctionType):
        old.__code__, old.__defaults__ = new.__code__, new.__defaults__
    elif isinstance(old, type):
        for name in vars(old).keys() & vars(new).keys() - {"__dict__"}:
            if not name.startswith("__") or name in ("__init__", "__len__"):
                patch(vars(old)[name], vars(new)[name])
    for holder in ("fget", "function"):
        if isinstance(getattr(old, holder, None), FunctionType):
            patch(getattr(old, holder), getattr(new, holder))


def apply(tree: ast.Module, module: ModuleType, modules: list[ModuleType]) -> None:
    mutated = dict(vars(module))
    exec(compile(tree, module.__file__ or "", "exec"), mutated)
    for name, old in list(vars(module).items()):
        if name.isupper():
            for user in modules:
                vars(user).update({name: mutated[name]} if vars(user).get(name) is old else {})
        elif mutated[name] is not old:
            patch(old, mutated[name])


def passes(items: list[pytest.Item]) -> bool:
    return all(
        report.passed or report.skipped for item in items for report in runtestprotocol(item, log=False)
    )


def remember_submissions() -> None:
    """Writing and reading files takes most of the tests' time, and no mutant changes it."""
    write, written, scratch = world.write_submission, {}, Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, scratch)

    def once(_: Path, tables: Any, **blocks: Any) -> Path:
        if (key := repr((tables, blocks))) not in written:
            written[key] = write(scratch / str(len(written)), tables, **blocks)
        return written[key]

    world.write_submission = once
    load, loaded = api._loaded, {}

    def cached(source: Any, record: Any = None) -> Any:
        key = (source, record and record.files)
        return loaded[key] if key in loaded else loaded.setdefault(key, load(source, record))

    api._loaded = cached


class Mutator:
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        bundled_packs()
        remember_submissions()
        paths = {
            module: Path(vars(module).get("__file__") or "").as_posix()
            for module in list(sys.modules.values())
        }
        modules = [module for module, path in paths.items() if any(target in path for target in TARGETS)]
        reached: dict[str, dict[pytest.Item, set[int]]] = {paths[module]: {} for module in modules}
        for item in session.items:

            def trace(frame: Any, *_: object, item: pytest.Item = item) -> Any:
                if (tests := reached.get(frame.f_code.co_filename)) is None:
                    return None
                tests.setdefault(item, set()).add(frame.f_lineno)
                return trace

            sys.settrace(trace)
            assert passes([item]), item
        sys.settrace(None)
        gc.freeze()  # or each fork would copy the heap
        count = survivors = 0
        for module in (module for module in modules if "".join(sys.argv[1:]) in paths[module]):
            path = Path(paths[module])
            tests = reached[paths[module]]
            for change, lines, tree in mutants(path.read_text(encoding="utf-8")):
                chosen = [item for item, seen in tests.items() if seen.intersection(lines)] or list(tests)
                random.Random(0).shuffle(chosen)  # neighbours are alike, so this finds a killer sooner
                if not os.fork():
                    try:
                        signal.alarm(120)
                        apply(tree, module, modules)
                        os._exit(not passes(chosen))
                    finally:
                        os._exit(1)
                count += 1
                if os.wait()[1] == 0:
                    survivors += 1
                    print(f"{path.relative_to(ROOT)}:{change}", flush=True)
        print(f"{count} mutants, {survivors} survived.")
        return True


if __name__ == "__main__":
    os.chdir(ROOT)
    pytest.main([*TESTS, "-q", "-s", "--tb=no", "-p", "no:cacheprovider"], plugins=[Mutator()])

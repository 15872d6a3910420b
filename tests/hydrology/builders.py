"""Fictional records, and short ways to run the pack and the studies on them."""

import json

import numpy as np

import compliance
from tests.support import ROOT, result_of, run, write_submission

EXAMPLES = ROOT / "docs" / "examples"


def flows_csv(flows, start="1981-01"):
    """A monthly or daily table, as `start` is a month or a day. NaN leaves its row out."""
    times = np.datetime64(start) + np.arange(len(flows))
    rows = [f"{time},{float(flow)!r}\n" for time, flow in zip(times, flows, strict=True) if flow == flow]
    return ("month" if len(start) == 7 else "date") + ",flow_m3s\n" + "".join(rows)


def months_of(means):
    """Twelve months a year with these means. No two years are alike, even where their means are."""
    season = np.array([-3, -2, -1, 0, 1, 2, 3, 2, 1, 0, -1, -2])
    return np.concatenate([mean + season * (year + 1) / 1024 for year, mean in enumerate(means)])


def check_rivers(folder, lang="en", **rivers):
    """Each river is monthly flows from 1981, a table's text, or None. Returns `result(rule, river)`."""
    tables = {
        f"{id}.csv": flows if isinstance(flows, str) else flows_csv(flows)
        for id, flows in rivers.items()
        if flows is not None
    }
    blocks = [{"id": id, "flows": None if flows is None else f"{id}.csv"} for id, flows in rivers.items()]
    report = compliance.check(write_submission(folder, tables, rivers=blocks), only=["hydrology"], lang=lang)
    return lambda rule, river=None: result_of(report, f"hydrology.{rule}", river)


def steps(result):
    return {step.label: step.value for step in result.steps}


def written(folder, text, name="table.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def study(name, table, flags="", *more):
    result = run("study", name, table, *flags.split(), *more, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def shown(name, table, flags="", *more):
    """The terminal's text, unwrapped."""
    result = run("study", name, table, *flags.split(), *more)
    assert result.exit_code == 0, result.output
    assert max(map(len, result.stdout.splitlines())) <= 80
    return " ".join(result.stdout.split())


def refusal(name, table, flags="", *more):
    """Every problem, as `source: message`, a line each."""
    result = run("study", name, table, *flags.split(), *more, "--format", "json")
    assert result.exit_code == 2, result.output
    return "\n".join(f"{p['source']}: {p['message']}" for p in json.loads(result.stdout)["problems"])

"""Every text has its Spanish, with the same placeholders, and no Spanish is left over."""

import ast
import re
import tomllib
from string import Formatter

import pytest

from tests.support import ROOT

CORE = sorted((ROOT / "compliance" / "locale" / "es").glob("*.toml"))
PACKS = sorted(path.parent for path in (ROOT / "rules").glob("*/pack.toml"))
IN_TEMPLATE = re.compile(r"""\btr\(\s*("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')""")


def entries(paths):
    return [item for path in paths for item in tomllib.loads(path.read_text(encoding="utf-8")).items()]


def texts_in_code(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.FunctionDef) and any(
            getattr(getattr(decorator, "func", None), "id", "") == "rule" for decorator in node.decorator_list
        ):
            yield " ".join(ast.get_docstring(node).split("\n\n")[0].split())
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", "")
            arguments = node.args[: {"tr": 1, "later": 1, "Unless": 1, "About": 2}.get(name, 0)]
            arguments += [
                k.value for k in node.keywords if (name, k.arg) in {("rule", "reading"), ("About", "note")}
            ]
            yield from (a.value for a in arguments if isinstance(a, ast.Constant) and a.value)


def core_texts():
    texts = {text: path for path in (ROOT / "compliance").rglob("*.py") for text in texts_in_code(path)}
    for path in (ROOT / "templates").rglob("*.j2"):
        texts |= {
            ast.literal_eval(text): path for text in IN_TEMPLATE.findall(path.read_text(encoding="utf-8"))
        }
    return texts


def pack_texts(pack):
    manifest = dict(entries([pack / "pack.toml"]))
    named = [manifest["title"], manifest["regulation"], *manifest.get("sections", {}).values()]
    texts = dict.fromkeys(filter(None, named + manifest.get("readings", [])), pack / "pack.toml")
    return texts | {text: path for path in pack.glob("*.py") for text in texts_in_code(path)}


def test_the_core_catalogue_matches_the_code():
    texts, spanish = core_texts(), dict(entries(CORE))
    assert [f"{path.relative_to(ROOT)}: {text}" for text, path in texts.items() if text not in spanish] == []
    assert [text for text in spanish if text not in texts] == []


@pytest.mark.parametrize("pack", PACKS, ids=lambda pack: pack.name)
def test_a_packs_catalogue_matches_its_code(pack):
    texts, own = pack_texts(pack), dict(entries(pack.glob("es.toml")))
    known = dict(entries(CORE)) | own
    assert [f"{path.name}: {text}" for text, path in texts.items() if text not in known] == []
    assert [text for text in own if text not in texts] == []


def test_translations_keep_their_placeholders_and_agree():
    def fields(text):
        return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}

    pairs = entries([*CORE, *(ROOT / "rules").glob("*/es.toml")])
    assert [english for english, spanish in pairs if fields(english) != fields(spanish)] == []
    chosen = dict(pairs)
    assert [
        (english, spanish, chosen[english]) for english, spanish in pairs if chosen[english] != spanish
    ] == []


def test_spanish_writes_units_as_creg_and_xm_do():
    pairs = entries([*CORE, *(ROOT / "rules").glob("*/es.toml")])
    assert [spanish for _, spanish in pairs if re.search("hm³|kWh (al|por) día", spanish)] == []

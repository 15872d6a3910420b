"""Who is let in, and what an upload can and cannot do."""

import io
import logging
import re
import zipfile

import pytest

from compliance.app import site, uploads
from compliance.app.uploads import safe_name
from compliance.core import files as core_files
from compliance.problems import InputError
from tests.app.support import ORIGIN, PORT, Visitor, files_of, words, zipped
from tests.signing.authority import PASSWORD, small_submission

YAML = b"format: 1\nagent: {name: Ficticia}\ndeclared_on: 2025-12-10\n"


def test_every_route_needs_the_token(visitor):
    visitor.post("/new/round")
    values = {"id": visitor.job.id, "slot": "round", "name": "app.css", "sample": "blank"}
    values |= {"kind": "round", "part": "p12", "fingerprint": "0"}
    rules = list(visitor.site.url_map.iter_rules())
    assert len(rules) > 20
    for rule in rules:
        path = rule.build({name: values[name] for name in rule.arguments})[1]
        for method in rule.methods:
            for token in ("", visitor.workspace.token[:-1], "ñ"):
                answer = visitor.ask(method, path, token)
                assert answer.status_code == 403, (method, path)
                assert visitor.workspace.token[:-1] not in f"{answer.text}{answer.headers}"
    assert visitor.ask("GET", "/nowhere", "").status_code == 403
    assert not visitor.workspace.quitting.is_set()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": ORIGIN, "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": f"localhost:{PORT}", "Origin": f"http://localhost:{PORT}"}, 200),
        ({"Host": f"other.invalid:{PORT}"}, 403),
        ({"Host": f"127.0.0.1.other.invalid:{PORT}"}, 403),
        ({"Host": "127.0.0.1"}, 403),
        ({"Origin": "http://other.invalid"}, 403),
        ({"Origin": f"http://127.0.0.1:{PORT + 1}"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_host_and_origin_must_be_ours(visitor, headers, status):
    assert visitor.ask("POST", "/quit", headers=headers).status_code == status
    assert visitor.workspace.quitting.is_set() == (status == 200)


def test_pages_fetch_nothing_from_elsewhere_and_pass_the_token_to_nobody(visitor):
    for answer in (visitor.get("/"), visitor.get("/nowhere"), visitor.drop({"submission.yaml": YAML})):
        policy = answer.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        assert answer.headers["Referrer-Policy"] == "same-origin"
        assert "Set-Cookie" not in answer.headers
        assert all(re.match(r"/(?!/)", to) for to in re.findall(r'(?:href|src|action)="(.*?)"', answer.text))


@pytest.mark.parametrize(
    "name", ["../a.csv", "a/../../b", "..\\a", "/a.csv", "C:\\a.csv", "\\\\pc\\a", ".", "a" * 201]
)
def test_a_name_that_climbs_out_or_cannot_be_kept_is_refused(name):
    with pytest.raises(InputError, match="Rename the file"):
        safe_name(name)


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("xm\\Generación (kWh).xlsx", "xm/Generación (kWh).xlsx"),
        ("NUL.csv", "_NUL.csv"),
        ("com1/aux .tar.gz", "_com1/_aux .tar.gz"),
        ("console.csv", "console.csv"),
        ("a.csv:stream", "a.csv_stream"),
        ("c:a.csv", "c_a.csv"),
        (".. /a?.csv.", ".._/a_.csv_"),
        ("a\0\u202e.csv", "a__.csv"),
    ],
)
def test_a_name_that_windows_forbids_is_changed(name, kept):
    assert safe_name(name) == kept


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"../../../out.yaml": YAML}, "leads outside"),
        ({"a.zip": zipped({"../../../out.yaml": YAML})}, "leads outside"),
        ({"a.zip": zipped({"submission.yaml": YAML})[:-9]}, "a.zip: The file is damaged"),
        ({"a.yaml": YAML, "A.YAML": YAML}, "Two files have this name"),
        ({"a": b"", "a/b": b""}, "could not be stored"),
        ({"~$planta.xlsx": b"lock"}, "No file came"),
        ({}, "No file came"),
    ],
)
def test_a_refused_upload_leaves_nothing(visitor, tmp_path, files, message):
    answer = visitor.drop(files)
    assert (answer.status_code, list(tmp_path.rglob("*"))) == (400, [visitor.workspace.folder])
    assert message in words(answer)
    assert str(visitor.workspace.folder) not in answer.text


def test_a_link_in_a_zip_is_not_unpacked(visitor):
    link = zipfile.ZipInfo("metering.csv")
    link.external_attr = 0o120777 << 16
    visitor.drop({"a.zip": zipped({"submission.yaml": YAML, link: "../other.csv"})})
    assert visitor.job.names("submission") == ["submission.yaml"]


def test_uploads_are_limited(visitor, tmp_path, monkeypatch):
    monkeypatch.setattr(site, "MAX_UPLOAD_BYTES", 2**20)
    monkeypatch.setattr(site, "MAX_FILES", 3)
    monkeypatch.setattr(core_files, "MAX_TOTAL_BYTES", 2**20)
    monkeypatch.setattr(uploads, "MAX_KEPT_BYTES", 2**19)
    visitor = Visitor(tmp_path / "work")
    assert visitor.drop({"a.csv": bytes(2**20)}).status_code == 413
    assert visitor.drop(dict.fromkeys("abcd", b"")).status_code == 413
    swollen = zipped(dict.fromkeys("abc", bytes(2**19)))
    assert "a.zip: It is over the limit of 1 MB" in words(visitor.drop({"a.zip": swollen}))
    assert visitor.drop({"a.csv": bytes(2**19 + 1)}).status_code == 200
    assert "Discard some work" in words(visitor.drop({"a.csv": b""}))
    assert "Discard some work" not in words(visitor.post("discard")) + words(visitor.drop({"a.csv": b""}))


def test_only_results_are_served(visitor):
    visitor.drop({"submission.yaml": YAML, "page.html": b"<p>mine</p>"})
    for path in (
        "file/../../in/submission/page.html",
        "view/..%2f..%2fin/submission/page.html",
        "view/report.json",
    ):
        assert visitor.get(path).status_code == 404
    assert visitor.get("/assets/base.html.j2").status_code == 404
    assert visitor.drop({"a.py": b""}, "add/rules").status_code == 404


def test_no_rule_pack_is_loaded_from_an_upload(visitor, tmp_path):
    pack = {
        "rules/own/pack.toml": b'title = "Own"',
        "rules/own/a.py": f"open({str(tmp_path / 'ran')!r}, 'w')".encode(),
    }
    visitor.drop({"a.zip": zipped({"submission.yaml": YAML} | pack)})
    assert "own" not in [pack["id"] for pack in visitor.get("file/report.json").json["rule_packs"]]
    assert not (tmp_path / "ran").exists()


def test_users_text_stays_text(visitor, tmp_path):
    markup = "<script>alert(1)</script>"
    page = visitor.drop(files_of(small_submission(tmp_path / "a", agent=markup)))
    report = visitor.get("view/report.html")
    for answer in (
        page,
        report,
        visitor.get("/"),
        visitor.post("/key", name=markup, password="a", again="b"),
    ):
        assert markup not in answer.text
        assert "&lt;script&gt;alert(1)" in answer.text
    assert 'sandbox="allow-same-origin"' in visitor.get("report").text
    assert report.headers["Content-Security-Policy"].startswith(
        "sandbox allow-same-origin; default-src 'none';"
    )


def test_no_password_is_kept_shown_or_logged(visitor, tmp_path, caplog, capsys):
    caplog.set_level(logging.DEBUG)
    secret = PASSWORD[-9:]  # the part that no encoding changes
    answers = [
        visitor.post("/key", name="Ficticia", password=PASSWORD, again="another one"),
        visitor.post("/key", name="Ficticia", password=PASSWORD, again=PASSWORD),
        visitor.drop({"submission.yaml": YAML}),
        visitor.post("sign", password=PASSWORD + "!"),
        visitor.post("sign", password=PASSWORD, key=(io.BytesIO(visitor.get("/key/p12").data), "a.p12")),
    ]
    assert [answer.status_code for answer in answers] == [400, 200, 200, 400, 200]
    assert "Key: The password does not open this key" in words(answers[3])
    kept = files_of(tmp_path)
    assert not [name for name, content in kept.items() if secret.encode() in content or name.endswith(".p12")]
    said = "".join([caplog.text, *capsys.readouterr()])
    assert visitor.workspace.token not in said
    assert secret not in f"{said}{vars(visitor.workspace)}{vars(visitor.job)}{[a.text for a in answers]}"

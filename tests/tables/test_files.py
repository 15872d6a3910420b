"""Paths, patterns, zips and limits."""

import hashlib
import zipfile
from contextlib import suppress

import pytest

from compliance import load
from compliance.core import archive, files
from compliance.core.files import open_files
from compliance.problems import InputError
from compliance.tables import assembly, document, grid, source
from tests.support import write_submission
from tests.tables.helpers import refused

FLOWS = "month,flow_m3s\n2024-01,5\n"
NAMES = ["Datos/Año 2021.CSV", "Datos/año 2020.csv", "Datos/~$año 2020.csv", "Datos/más/b [1].csv"]


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        for name, content in members.items():
            target.writestr(name, content)
    return path


@pytest.fixture(params=["folder", "zip"])
def submission(request, tmp_path):
    (tmp_path / "secret.csv").write_text(FLOWS, "utf-8")
    if request.param == "folder":
        return open_files(write_submission(tmp_path / "in", dict.fromkeys(NAMES, FLOWS)))
    members = {f"in/{name}": FLOWS for name in [*NAMES, "submission.yaml"]}
    return open_files(
        zipped(tmp_path / "in.zip", members | {"__MACOSX/in/._submission.yaml": "", ".DS_Store": ""})
    )


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("datos/*.csv", [NAMES[1], NAMES[0]]),
        (".\\DATOS\\an\u0303o 2021.csv", [NAMES[0]]),
        ("datos/más/../más/b [1].csv", [NAMES[3]]),
        ("**/b*.csv", [NAMES[3]]),
    ],
)
def test_paths_and_patterns(submission, pattern, expected):
    assert submission.match(pattern, "here") == expected


@pytest.mark.parametrize(
    "path", ["../secret.csv", "..\\*.csv", "Datos/../../secret.csv", "/x.csv", "C:\\x.csv", "\\\\a\\b"]
)
def test_no_path_leaves_the_submission(submission, path):
    with pytest.raises(InputError, match=r"^here: .* leads outside"):
        submission.match(path, "here")
    with pytest.raises(InputError, match="leads outside"):
        submission.read(path)


def test_a_missing_file_gets_the_nearest_name(submission):
    with pytest.raises(InputError, match=r"here: There is no file datos/año 2002\.csv.* Did you mean Datos/"):
        submission.match("datos/año 2002.csv", "here")
    for odd in ("", ".", "a\0b", "x" * 5000, "Datos", "NUL"):
        with pytest.raises(InputError):
            submission.match(odd, "here")


def test_what_was_read_is_hashed(submission):
    assert submission.read(NAMES[0]) == FLOWS.encode()
    submission.read(submission.document)
    assert [file.path for file in submission.used()] == ["submission.yaml", NAMES[0]]
    assert submission.used()[1].sha256 == hashlib.sha256(FLOWS.encode()).hexdigest()


def test_no_link_leaves_the_submission(tmp_path):
    folder = write_submission(tmp_path / "in", {"real.csv": FLOWS})
    (tmp_path / "secret.csv").write_text(FLOWS, "utf-8")
    with suppress(OSError):
        for name, target in {"out.csv": "../secret.csv", "up": "..", "alias.csv": "real.csv"}.items():
            (folder / name).symlink_to(target)
    if not (folder / "alias.csv").is_symlink():  # wine raises nothing, and makes none
        pytest.skip("this account cannot make links")
    opened = open_files(folder)
    for pattern in ("out.csv", "*.csv", "up/secret.csv"):
        with pytest.raises(InputError, match="leads outside"):
            opened.match(pattern, "here")
    assert opened.names() == ["alias.csv", "real.csv", "submission.yaml"]


def test_a_zip_loads_as_its_folder_does(tmp_path):
    folder = write_submission(tmp_path / "in", {"q.csv": FLOWS}, rivers=[{"id": "rio", "flows": "q.csv"}])
    path = zipped(tmp_path / "in.ZIP", {f"a\\b\\{file.name}": file.read_bytes() for file in folder.iterdir()})
    assert load(path).files == load(folder).files
    assert load(path).rivers[0].flows.frame["flow_m3s"].tolist() == [5]


@pytest.mark.parametrize(
    ("name", "encoding"), [("año.csv", "cp437"), ("ÁREA.csv", "cp850"), ("río.csv", "utf-8")]
)
def test_names_in_a_zip_with_no_utf8_flag(tmp_path, name, encoding):
    stand_in = "Z" * len(name.encode(encoding))
    path = zipped(tmp_path / "in.zip", {"submission.yaml": "", stand_in: FLOWS})
    path.write_bytes(path.read_bytes().replace(stand_in.encode(), name.encode(encoding)))
    assert open_files(path).read(name) == FLOWS.encode()


def test_bad_zips(tmp_path):
    for members, cause in [
        ({"submission.yaml": "", "../x.csv": ""}, "leads outside"),
        ({"submission.yaml": "", "./submission.yaml": ""}, "twice"),
        ({"a/submission.yaml": "", "b/submission.yaml": ""}, "no submission.yaml"),
        ({"a.xlsx": "", "b.xlsx": ""}, "Any of a.xlsx, b.xlsx"),
        ({}, "no submission.yaml"),
    ]:
        with pytest.raises(InputError, match=cause):
            open_files(zipped(tmp_path / "in.zip", members))
    link = zipfile.ZipInfo("q.csv")
    link.external_attr = 0o120777 << 16
    with pytest.raises(InputError, match="leads outside"):
        open_files(zipped(tmp_path / "in.zip", {"submission.yaml": "", link: "../x"})).match("q.csv", "here")


@pytest.mark.parametrize(
    ("names", "chosen"),
    [
        (["tolerances.yaml", "Submission.YML", "a.xlsx"], "Submission.YML"),
        (["Declaración.xlsx", "xm.xlsx", "tolerances.yaml"], "Declaración.xlsx"),
        (["mía.xlsx", "~$mía.xlsx", "q.csv"], "mía.xlsx"),
    ],
)
def test_which_file_is_the_document(tmp_path, names, chosen):
    assert open_files(zipped(tmp_path / "in.zip", dict.fromkeys(names, ""))).document == chosen


@pytest.mark.parametrize(
    ("size", "cause"), [(2**31, "Unpacked"), (2**28, "limit of 200 MB"), (10, "damaged")]
)
def test_a_zips_stated_size_is_a_limit_and_is_not_trusted(tmp_path, size, cause):
    path = zipped(tmp_path / "in.zip", {"submission.yaml": "0" * 100_000})
    path.write_bytes(path.read_bytes().replace((100_000).to_bytes(4, "little"), size.to_bytes(4, "little")))
    with pytest.raises(InputError, match=cause):
        load(path)


def test_limits_on_a_submissions_files(tmp_path, monkeypatch):
    path = zipped(tmp_path / "in.zip", {"submission.yaml": "1234", "a": "1234"})
    monkeypatch.setattr(files, "MAX_TOTAL_BYTES", 6)
    (opened := open_files(path)).read("a")
    with pytest.raises(InputError, match="over the limit"):
        opened.read("submission.yaml")
    monkeypatch.setattr(archive, "MAX_MEMBERS", 1)
    with pytest.raises(InputError, match="over 1 files"):
        open_files(path)


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [
        (grid, "MAX_ROWS", "million rows. Split it"),
        (grid, "MAX_LINE_LENGTH", "characters"),
        (document, "MAX_HELD_ROWS", "the tables pass"),
        (document, "MAX_HELD_CELLS", "the tables pass"),
        (source, "MAX_ROWS_ASIDE", "hold no data"),
        (assembly, "MAX_VALUES", "million values"),
    ],
)
def test_limits_on_a_table(monkeypatch, module, limit, cause):
    monkeypatch.setattr(module, limit, 1)
    assert cause in refused(FLOWS + "2024-02,5\nTotal,10\nMedia,5", "flows")


def test_a_flood_of_problems_is_cut_short():
    found = refused("month,flow_m3s\n" + "x,1\n2024-01,1\n2024-02,1\n" * 2000, "flows").splitlines()
    assert (len(found), found[-1]) == (101, "t.csv: There are more problems. These are the first 100.")

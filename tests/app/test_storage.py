"""The folder that keeps the work between runs."""

from compliance.app.job import SAVED_STATE
from compliance.app.storage import LINK, links_to_other_runs, run_folder
from tests.app.support import files_of


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def test_a_run_takes_over_only_the_work_of_runs_that_have_ended(tmp_path):
    with run_folder(tmp_path) as first:
        put(first, {f"job/{SAVED_STATE}": '{"kind": "round"}', "tmp1/key.p12": "", LINK: "the link"})
        with run_folder(tmp_path) as second:
            assert (list(second.iterdir()), links_to_other_runs(second)) == ([], ["the link"])
    with run_folder(tmp_path) as third:
        assert (list(files_of(third)), links_to_other_runs(third)) == ([f"job/{SAVED_STATE}"], [])
        assert not first.exists()


def test_work_that_this_version_cannot_read_is_left_alone(tmp_path):
    with run_folder(tmp_path) as first:
        put(first, {f"job/{SAVED_STATE}": '{"kind": "of a later version"}'})
    with run_folder(tmp_path) as second:
        assert list(second.iterdir()) == []
    assert (first / "job" / SAVED_STATE).is_file()

import pytest

from compliance.audit.headings import Heading
from compliance.audit.roster import read_roster
from compliance.problems import InputError


def folder_of(folder, *names):
    folder.mkdir()
    for name in names:
        (folder / name).mkdir() if name.endswith("/") else (folder / name).touch()
    return folder


def test_everything_is_a_submission_or_is_named_as_left_out(tmp_path):
    names = ("a/", "B.XLSX", "c.zip", "d.rar", "carta.pdf", "~$B.XLSX", ".git/", "xm.xlsx")
    folder = folder_of(tmp_path / "fleet", *names)
    roster = read_roster(folder, None, [folder / "xm.xlsx"])
    assert [candidate.name for candidate in roster.candidates] == ["a", "B", "c", "d"]
    assert roster.skipped == [".git", "carta.pdf", "xm.xlsx", "~$B.XLSX"]


def test_no_two_reports_share_a_folder_even_on_windows(tmp_path):
    folder = folder_of(tmp_path / "fleet", "río/", "RIO.zip", "río.xlsx", "index.html/", "Sur S.A..zip")
    names = [candidate.name for candidate in read_roster(folder, None).candidates]
    assert names == ["index.html_", "río", "río.xlsx", "RIO.zip", "Sur S.A"]


def test_rounds_are_paired_by_name_in_any_form_but_never_by_guess(tmp_path):
    now = folder_of(tmp_path / "now", "doble/", "Río.xlsx", "nueva/", "par.zip")
    before = folder_of(tmp_path / "before", "doble.zip", "doble.xlsx", "rio/", "par.zip", "par/")
    roster = read_roster(now, before).paired({})
    pairs = {c.name: c.previous and c.previous.name for c in roster.candidates}
    assert pairs == {"doble": None, "nueva": None, "par": "par.zip", "Río": "rio"}
    assert roster.absent == ["doble.xlsx", "doble.zip", "par"]


def test_the_agent_counts_for_more_than_the_files_name(tmp_path):
    now = folder_of(tmp_path / "now", "1/", "2/", "3/", "4/", "5/", "6/")
    before = folder_of(tmp_path / "before", "1/", "2/", "5/", "x/", "y/")
    whose = {"1": "A a", "2": "B b", "3": "C norte", "4": "C sur", "5": "Renombrada e", "6": "F f"}
    whose_before = {"1": "B b", "2": "A nueva", "5": "E e", "x": "C sur", "y": "C norte"}
    headings = {
        folder / name: Heading(text.split()[0], None, 2025, frozenset(text.split()[1:]))
        for folder, texts in ((now, whose), (before, whose_before))
        for name, text in texts.items()
    }
    candidates = read_roster(now, before).paired(headings).candidates
    assert [c.previous and c.previous.name for c in candidates] == ["2", "1", "y", "x", "5", None]


@pytest.mark.parametrize(
    ("names", "complaint"), [(["carta.pdf"], "No submission here"), (["submission.yaml"], "one submission")]
)
def test_a_folder_that_is_no_fleet_is_refused(tmp_path, names, complaint):
    with pytest.raises(InputError, match=complaint):
        read_roster(folder_of(tmp_path / "fleet", *names), None)
    with pytest.raises(InputError, match="Cannot list"):
        read_roster(tmp_path / "absent", None)

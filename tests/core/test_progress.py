import io
import sys
import threading

import pytest

from compliance.core import progress as module
from compliance.core.progress import progress


class Terminal(io.StringIO):
    def __init__(self, is_terminal=True):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.written = threading.Event()

    def write(self, text):
        if "50%" in text:
            self.written.set()
        return super().write(text)


def test_slow_work_gets_one_bar_with_its_label_as_text(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setattr(module, "DELAY_S", 0)
    with progress("[bold]a\x1b]0;b", 4) as advance, progress("inner", 1):
        advance(2)
        assert screen.written.wait(30)
    assert "[bold]a?]0;b" in screen.getvalue()
    assert "inner" not in screen.getvalue()


@pytest.mark.parametrize(("is_terminal", "delay_s"), [(True, 60), (False, 0)])
def test_quick_or_redirected_work_is_silent(monkeypatch, is_terminal, delay_s):
    monkeypatch.setattr(sys, "stderr", screen := Terminal(is_terminal))
    monkeypatch.setattr(module, "DELAY_S", delay_s)
    with progress("work", 2) as advance:
        advance()
        screen.written.wait(0.2)
    assert screen.getvalue() == ""


def test_the_files_of_one_table_move_the_bar_of_all_the_tables(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setattr(module, "DELAY_S", 0)
    with progress("tables", 3) as next_table:
        next_table()
        with progress("files", 4) as next_file:
            next_file(2)  # a third, and half of the next
            assert screen.written.wait(30)


def test_one_large_file_moves_the_bar(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setattr(module, "DELAY_S", 0)
    with progress("tables", 1), progress("a file", None), progress("its bytes", 80) as advance:
        advance(40)
        assert screen.written.wait(30)

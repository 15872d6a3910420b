import multiprocessing
import operator
import os
import time
from functools import partial

import numpy as np

from compliance.audit.workers import Died, in_parallel


def test_a_dead_worker_costs_only_its_own_task():
    tasks = [partial(abs, -1), partial(os._exit, 9), partial(abs, -2), partial(os._exit, 0), partial(abs, -3)]
    for jobs in (1, 3):
        answers = dict(in_parallel(operator.call, tasks, jobs))
        assert [answers[task] for task in tasks] == [1, Died(9), 2, Died(0), 3]


def test_a_worker_that_hangs_is_stopped_and_spoils_no_other():
    answers = dict(in_parallel(time.sleep, [600, 0], 1, timeout_s=1))
    assert answers == {600: Died(None, timed_out=True), 0: None}


def test_a_large_array_reaches_the_workers_whole():
    work = partial(operator.getitem, np.arange(300_000))
    assert dict(in_parallel(work, [0, 299_999], 1)) == {0: 0, 299_999: 299_999}


def test_workers_are_as_many_as_asked_and_are_used_again():
    assert len({pid for _, pid in in_parallel(operator.call, [os.getpid] * 8, 2)}) == 2


def test_closing_early_leaves_no_process_behind():
    answers = in_parallel(time.sleep, [0, 600, 600], 2)
    assert next(answers) == (0, None)
    answers.close()
    assert multiprocessing.active_children() == []

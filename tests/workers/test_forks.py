"""A task that a fork does ahead of time gives what it would have given here."""

import multiprocessing
import os
import time

import pytest

from llrcheck.workers.forks import ahead_of_time, can_fork


@pytest.mark.parametrize("wanted", [True, False])
def test_a_fork_does_it_only_if_wanted(wanted):
    forks = wanted and can_fork()
    with ahead_of_time(os.getpid, wanted=wanted) as result:
        assert (result() != os.getpid()) == forks


def test_an_error_is_met_in_the_caller():
    with ahead_of_time(lambda: 1 // 0, wanted=True) as result, pytest.raises(ZeroDivisionError):
        result()


def test_an_answer_that_cannot_be_sent_is_worked_out_again():
    with ahead_of_time(lambda: lambda: 7, wanted=True) as result:
        assert result()() == 7


def test_a_task_that_nobody_waits_for_is_stopped():
    before = multiprocessing.active_children()
    with ahead_of_time(lambda: time.sleep(3600), wanted=True):
        pass
    assert multiprocessing.active_children() == before

import os
import subprocess
import time

import psutil
import pytest

from blockyard._processes.pool import Pool, Task
from blockyard._processes.worker import Worker
from tests.yards import eventually


def test_preparing_happens_in_the_same_process_and_is_not_on_the_clock():
    def prepare():
        time.sleep(2.5)
        os.environ["PREPARED"] = "yes"

    with Pool(1, fresh=True) as pool:
        assert pool.call(Task(lambda: os.environ.get("PREPARED"), seconds=2, prepare=prepare)) == "yes"


def test_a_killed_run_takes_its_children_with_it_even_from_another_session(tmp_path):
    def work():
        child = subprocess.Popen(["sleep", "99"], start_new_session=True)
        (tmp_path / "pid").write_text(str(child.pid))
        child.wait()

    with Pool(1) as pool:
        assert pool.call(Task(work, seconds=1)).kind == "overrun"
    pid = int((tmp_path / "pid").read_text())
    eventually(lambda: not psutil.pid_exists(pid) or psutil.Process(pid).status() == "zombie", 5)


def test_ctrl_c_on_windows_is_an_interrupt_and_no_crash(monkeypatch):
    kill = Worker.kill
    monkeypatch.setattr(Worker, "kill", lambda worker: [kill(worker), 0xC000013A][1])
    with pytest.raises(KeyboardInterrupt), Pool(1) as pool:
        pool.call(Task(lambda: os._exit(1)))

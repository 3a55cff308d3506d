import os
import time

from blockyard._processes.pool import Pool, Task


def test_preparing_happens_in_the_same_process_and_is_not_on_the_clock():
    def prepare():
        time.sleep(2.5)
        os.environ["PREPARED"] = "yes"

    with Pool(1, fresh=True) as pool:
        assert pool.call(Task(lambda: os.environ.get("PREPARED"), seconds=2, prepare=prepare)) == "yes"

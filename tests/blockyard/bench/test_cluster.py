import json
import os
import re
import shutil
import subprocess
import sys

import psutil
import pytest

import blockyard
from blockyard import InputError, Notice, bench, read_campaign
from blockyard._processes import roster
from tests.conftest import ROOT
from tests.yards import eventually

YARDS = ["example:two-rows", "example:walkthrough"]
DASK = "import sys; from dask.__main__ import main; {}; main()"
# The process then finds none of our packages.
WITHOUT_US = (
    "import importlib.util as u; u.find_spec = lambda name, *_, f=u.find_spec: None if name == 'blockyard' else f(name)"
)
UNLOADABLE = "sys.modules.update(blockyard=None, instances=None)"


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler on this machine's loopback, which cannot import Blockyard, and a way to start workers for it.

    They work in a folder that has none of the plug-ins.
    """
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def start(prelude, *words):
        command = [sys.executable, "-c", DASK.format(prelude), *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
        processes.append(psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
        return processes[-1]

    try:
        start(UNLOADABLE, "scheduler", "--port", "0")
        listing = folder / "scheduler.json"
        eventually(lambda: listing.exists() and listing.read_text().rstrip().endswith("}"))
        yield (
            json.loads(listing.read_text())["address"],
            lambda threads=1, prelude="pass": start(prelude, "worker", "--nthreads", str(threads), "--no-nanny"),
        )
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::blockyard.Notice")
def test_a_cluster_runs_a_campaign_and_a_sweep_though_a_worker_is_killed(calls, cluster, spawn, here):
    address, start_worker = cluster
    workers = [start_worker(), start_worker()]
    solver = "mine.py:logged[nap=0.5]"
    process = spawn("bench", *YARDS, "--solver", solver, "--seed", "0-2", "--scheduler", address, "--out", "out")
    eventually(lambda: len(calls()) >= 2 and workers[0].children())
    (here / "neighbour.py").unlink()  # the plug-in's files travel with each run
    workers[0].kill()
    assert process.wait(120) == 0, process.stderr.read()
    assert [run.result.relocations for run in read_campaign("out").runs] == [2] * 3 + [11] * 3
    blockyard.copy_examples(here)
    report = blockyard.verify(max_size=3, reduction="my_reduction.py:mine", scheduler=address)
    assert (report.cases, report.yes, report.failures) == (63, 35, 0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::blockyard.Notice")
def test_a_run_that_kills_its_worker_is_one_failure(calls, cluster):
    address, start_worker = cluster
    start_worker(2), start_worker(2)
    campaign = bench(
        YARDS[:1], ["mine.py:logged[nap=0.5]", "mine.py:kills_its_worker", "stays"], "out", scheduler=address
    )
    assert [run.failure for run in campaign.runs] == [None, "crash", None]
    assert "Dask worker" in campaign.runs[1].message


@pytest.mark.slow
@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_unfit_workers_are_named_and_left_out(cluster, here, monkeypatch):
    address, start_worker = cluster
    shutil.copytree(ROOT / "blockyard", here / "other/blockyard", ignore=shutil.ignore_patterns("data", "__pycache__"))
    start_worker(1), start_worker(2, WITHOUT_US), start_worker(2, f"sys.path.insert(0, {str(here / 'other')!r})")
    monkeypatch.setattr(roster, "_PATIENCE", 3)
    with pytest.warns(Notice), pytest.raises(InputError, match="no worker can take a run"):
        bench(YARDS, ["two-phase"], "out", workers=2, scheduler=address)
    start_worker(2)
    monkeypatch.setattr(roster, "_PATIENCE", 60)
    with pytest.warns(Notice) as notices:
        campaign = bench(YARDS, ["two-phase"], "out", workers=2, scheduler=address)
    assert [run.result.relocations for run in campaign.runs] == [2, 11]
    told = " ".join(str(notice.message) for notice in notices)
    assert all(cause in told for cause in ("has 1 thread, but", "not have Blockyard", "another version of Blockyard"))


def test_the_slurm_script_passes_its_cores_on_and_exits_as_bench_does(here):
    """Small scripts stand in for the three commands."""
    [script] = re.findall(r"```bash\n(#!/bin/bash\n#SBATCH.*?)```", (ROOT / "docs/campaigns.md").read_text(), re.DOTALL)
    bodies = {"dask": "exec sleep 99", "srun": 'echo "$@" > srun.txt; exec sleep 99'}
    for name, body in {**bodies, "blockyard": "until [ -s srun.txt ]; do sleep 0.05; done; exit 1"}.items():
        (here / name).write_text(f"#!/bin/sh\n{body}\n")
        (here / name).chmod(0o755)
    environment = {"PATH": f"{here}:{os.environ['PATH']}", "SLURM_CPUS_PER_TASK": "16"}
    # The pipes close only once the two jobs in the background have been ended.
    assert subprocess.run(["bash", "-c", script], env=environment, capture_output=True, timeout=60).returncode == 1
    assert (here / "srun.txt").read_text().startswith("--cpus-per-task=16 dask worker")

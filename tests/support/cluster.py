"""A real Dask scheduler with two worker processes, on loopback."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager


def _start(program, *arguments, folder):
    command = [sys.executable, "-m", f"distributed.cli.{program}", *map(str, arguments)]
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    return subprocess.Popen([*command, *quiet], cwd=folder, stderr=subprocess.DEVNULL)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def cluster(folder):
    """Gives the address and the processes: the scheduler, and then its workers."""
    from distributed import Client

    card = folder / "scheduler.json"
    card.unlink(missing_ok=True)
    processes = [_start("dask_scheduler", "--port", 0, "--scheduler-file", card, folder=folder)]
    try:
        wait_for(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        options = "--nthreads", 1, "--no-nanny", "--local-directory", folder
        processes += [_start("dask_worker", address, *options, folder=folder) for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()

"""Runs `snapread` in a real process, forked from one that has the libraries loaded."""

import multiprocessing
import os
import sys
from multiprocessing import resource_tracker


class Forked:
    """What the tests use of `subprocess.Popen`."""

    def __init__(self, arguments, environment, log):
        processes = multiprocessing.get_context("forkserver")
        processes.set_forkserver_preload(["tests.support.preloaded"])
        self._process = processes.Process(
            target=_run, args=(arguments, environment, log), daemon=True
        )
        self._process.start()
        self.pid = self._process.pid
        self.kill, self.terminate = self._process.kill, self._process.terminate

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def send_signal(self, signal):
        os.kill(self.pid, signal)

    def wait(self, timeout=None):
        self._process.join(timeout)
        assert self.poll() is not None, "it did not end"
        return self.poll()


def _run(arguments, environment, log):
    from app import cli

    # It is a daemon so as to end with the tests, but a daemon could start no workers.
    multiprocessing.current_process().daemon = False
    os.environ.clear()
    os.environ.update(environment)
    with log.open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    # A tracker of its own, as any server has. The tests' would warn of each one that was killed.
    resource_tracker._resource_tracker._fd = None
    sys.argv = ["snapread", *arguments]
    cli.main()

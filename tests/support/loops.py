"""Playwright leaves an event loop running in the main thread, so a test's own needs another."""

from concurrent.futures import ThreadPoolExecutor


def in_own_thread(run, coroutine):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(run, coroutine).result()

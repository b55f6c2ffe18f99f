"""Tasks for test_jobs, in a module that a worker can import."""

import os
import subprocess
import sys
import time

import numpy as np

from lumichain.physics import InputError

HOARD = []


def big(emit):
    emit(0.5)
    print("noise on standard output")
    return np.arange(3e6), np.zeros(0)


def wait(polite, emit):
    emit(os.getpid())
    for _ in range(1200):
        time.sleep(0.05)
        if polite:
            emit(None)


def hoard(megabytes, emit):
    HOARD.append(np.ones(megabytes * 2**17))
    return os.getpid()


def noise(size, emit):
    return np.random.default_rng(0).bytes(size)


def noise_in_pieces(size, emit):
    content = noise(size, emit)
    return (content[start : start + 300_000] for start in range(0, size, 300_000))


def surroundings(emit):
    """What a library that looks at standard input, or at its allowance of threads, would find."""
    read = subprocess.run(
        [sys.executable, "-c", "import sys; print(len(sys.stdin.read()))"], capture_output=True
    )
    return os.read(0, 1), read.stdout.strip(), os.environ["VECLIB_MAXIMUM_THREADS"]


def refuse(emit):
    raise InputError("radius_nm must be positive")


def die(emit):
    os._exit(1)

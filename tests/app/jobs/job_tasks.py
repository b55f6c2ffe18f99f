"""Tasks for test_jobs, in a module that a worker can import."""

import os
import time

import numpy as np

from lumichain.physics import InputError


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


def refuse(emit):
    raise InputError("radius_nm must be positive")


def die(emit):
    os._exit(1)

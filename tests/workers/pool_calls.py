"""What the pool's tests have its processes do."""

import os
import time

import numpy as np


def pid(_):
    return os.getpid()


def endless(_):
    yield os.getpid()
    time.sleep(600)


def greedy(_, megabytes):
    held = np.ones(megabytes * 10**6, np.uint8)
    yield int(held[0])
    time.sleep(600)


def failing(_):
    raise KeyError("no such thing")


def dying(_):
    os._exit(1)

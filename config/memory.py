import ctypes
import gc
import platform

_M_ARENA_MAX = -8  # from glibc's malloc.h


def share_between_threads() -> None:
    """Make all threads share two malloc heaps. Call this before the threads start.

    By default, glibc gives each thread a heap of its own, and what one thread has freed is no use to the others.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 2)


def settle() -> None:
    """Make garbage collection rarer, and have it skip existing objects. Call this once a process has loaded its code.

    A fleet's calculation makes a million small objects and no cycles. With Python's default settings, looking through
    those objects and the libraries for garbage takes a third of the calculation's time.
    """
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000, 10, 10)

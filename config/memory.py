import gc


def settle() -> None:
    """For a process that has loaded its code.

    A fleet's calculation makes a million small objects and no cycles. With Python's own settings, looking through
    them and the libraries for garbage takes a third of its time.
    """
    gc.collect()
    gc.freeze()
    gc.set_threshold(100_000, 10, 10)

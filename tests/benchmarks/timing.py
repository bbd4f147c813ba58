import time


def best_of(call, repeats=3):
    """The shortest time of several calls, and what the last returned."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result

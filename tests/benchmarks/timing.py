import time
import tracemalloc


def best_of(call, repeats=3):
    """The shortest time of several calls, and what the last returned."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_of(call):
    """The peak memory of a call in bytes, and what it returned."""
    tracemalloc.start()
    result = call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak, result

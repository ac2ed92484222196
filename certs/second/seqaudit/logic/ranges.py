"""Sets of numbers, as ascending inclusive ranges that do not touch."""

from collections.abc import Iterable

Ranges = tuple[tuple[int, int], ...]


def unite(ranges: Iterable[tuple[int, int]]) -> Ranges:
    result: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if low > high:
            continue
        if result and low <= result[-1][1] + 1:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        else:
            result.append((low, high))
    return tuple(result)


def complement(ranges: Ranges, last: int) -> Ranges:
    """Within the numbers from 0 to `last`."""
    lows = [0, *[high + 1 for _, high in ranges]]
    highs = [*[low - 1 for low, _ in ranges], last]
    return tuple([(low, high) for low, high in zip(lows, highs) if low <= high])


def intersect(first: Ranges, second: Ranges) -> Ranges:
    result = []
    i = j = 0
    while i < len(first) and j < len(second):
        (a, b), (c, d) = first[i], second[j]
        if a <= d and c <= b:
            result.append((max(a, c), min(b, d)))
        if b < d:
            i += 1
        else:
            j += 1
    return tuple(result)

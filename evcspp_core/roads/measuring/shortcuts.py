"""Bypass dead ends, bends and small junctions, so that each of many searches has less to visit."""

import numpy as np
from scipy import sparse

from evcspp_core.model.arrays import Floats, Ints

_ROUNDS = 12
_MOST_SHORTCUTS = 16  # for one junction: four ways in by four ways out


def shrink(graph: sparse.csr_array, keep: Ints) -> tuple[sparse.csr_array, Ints]:
    """Return a graph with the same distances among the kept nodes, and each node's new number."""
    size, arcs = graph.shape[0], graph.tocoo()
    tail, head, km = _shortest(
        arcs.row.astype(np.int64), arcs.col.astype(np.int64), arcs.data, size
    )
    alive, random = np.ones(size, dtype=bool), np.random.default_rng(0)
    for _ in range(_ROUNDS):
        ways_out = np.bincount(tail, minlength=size)
        shortcuts = ways_out * np.bincount(head, minlength=size)
        gone = alive & (shortcuts <= _MOST_SHORTCUTS)
        gone[keep] = False
        # No two neighbours go in one round, so every shortcut joins nodes that stay.
        rank, clash = shortcuts + random.random(size), gone[tail] & gone[head]
        gone[np.where(rank[tail] > rank[head], tail, head)[clash]] = False
        alive &= ~gone

        entering = np.flatnonzero(gone[head])
        fan = ways_out[head[entering]]
        before = np.repeat(entering, fan)
        nth = np.arange(len(before)) - np.repeat(fan.cumsum() - fan, fan)
        after = (ways_out.cumsum() - ways_out)[head[before]] + nth  # arcs are sorted by tail
        stays = ~gone[tail] & ~gone[head]
        tail, head, km = _shortest(
            np.concatenate([tail[stays], tail[before]]),
            np.concatenate([head[stays], head[after]]),
            np.concatenate([km[stays], km[before] + km[after]]),
            size,
        )
    number = alive.cumsum() - 1
    ends = number[tail].astype(np.int32), number[head].astype(np.int32)
    return sparse.csr_array((km, ends), shape=(alive.sum(), alive.sum())), number


def _shortest(tail: Ints, head: Ints, km: Floats, size: int) -> tuple[Ints, Ints, Floats]:
    """Sort the arcs, drop loops, and keep the shortest of parallel ones."""
    pair = tail * size + head
    order = np.flatnonzero(tail != head)
    order = order[np.argsort(pair[order], kind="stable")]  # quick, since most are in order
    firsts = np.flatnonzero(np.diff(pair[order], prepend=-1))
    return tail[order[firsts]], head[order[firsts]], np.minimum.reduceat(km[order], firsts)

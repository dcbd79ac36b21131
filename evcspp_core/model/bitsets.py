"""Sets of sites as Python integers, which makes walks over the hops quick without compiling."""

from collections.abc import Iterator, Sequence

import numpy as np

from evcspp_core.model.arrays import Mask


def to_bits(mask: Mask) -> int:
    """A mask as an integer, with item 0 in the lowest bit."""
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def to_mask(bits: int, size: int) -> Mask:
    """The lowest `size` bits of an integer, as a mask."""
    packed = np.frombuffer(bits.to_bytes((size + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").astype(bool)


def members(bits: int) -> Iterator[int]:
    """Yield the sites in a set, highest first."""
    while bits:
        site = bits.bit_length() - 1
        yield site
        bits ^= 1 << site


def are_joined(neighbours: Sequence[int], sites: int, through: int) -> bool:
    """Whether hops between the sites in ``through`` join all of ``sites``."""
    frontier = sites & -sites
    unseen = through ^ frontier
    while frontier and sites & unseen:
        # Walking on from a wanted site first usually ends the walk within a few steps.
        site = ((frontier & sites) or frontier).bit_length() - 1
        found = neighbours[site] & unseen
        unseen ^= found
        frontier ^= found | 1 << site
    return not sites & unseen


def around(neighbours: Sequence[int], sites: int) -> int:
    """The sites one hop outside a set."""
    found = 0
    for site in members(sites):
        found |= neighbours[site]
    return found & ~sites


def spread(neighbours: Sequence[int], seeds: int, through: int) -> tuple[int, int]:
    """The sites in ``through`` that hops join to the seeds, and the sites one hop outside them."""
    inside = frontier = seeds & through
    touched = 0
    while frontier:
        touched |= around(neighbours, frontier)
        frontier = touched & through & ~inside
        inside |= frontier
    return inside, touched & ~inside


def components(neighbours: Sequence[int], sites: int) -> Iterator[int]:
    """Split a set into its connected parts."""
    while sites:
        part, _ = spread(neighbours, sites & -sites, sites)
        yield part
        sites ^= part

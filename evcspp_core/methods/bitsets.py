"""Sets of sites as Python integers, which makes walks over the hops quick without compiling."""

from collections.abc import Iterator, Sequence

import numpy as np

from evcspp_core.model.arrays import Mask


def to_bits(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def to_mask(bits: int, size: int) -> Mask:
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

"""Work for a worker process that leaves a reference cycle behind, as a solver's model does."""

import gc
import weakref

_left = weakref.WeakSet()


class Cycle:
    def __init__(self):
        self.itself = self


def leave_a_cycle(*, report, should_stop):
    """Return how many cycles the process now holds."""
    gc.disable()  # so that none goes by chance
    _left.add(Cycle())
    return len(_left)

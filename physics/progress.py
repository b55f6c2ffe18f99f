"""Sharing one progress report among the stages of a run."""

from lumichain.physics.arrays import Progress


def part_of(progress: Progress | None, start: float, stop: float) -> Progress | None:
    """Progress of a stage that fills the share from `start` to `stop` of a run."""
    if progress is None:
        return None
    return lambda done: progress(min(stop, start + done * (stop - start)))


def stage(progress: Progress, index: int, stages: int) -> Progress:
    """Progress of one of several equal stages."""
    return lambda done: progress((index + done) / stages)

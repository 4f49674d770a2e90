"""The decoder: from a list of genes to their times. `rule.py` is the one statement of timing."""

from pcsched.decoder.plans import (
    KERNELS,
    Queued,
    Times,
    Timing,
    decode,
    dispatch,
    load,
    probe,
    queue_up,
    time_plans,
)

__all__ = [
    "KERNELS",
    "Queued",
    "Times",
    "Timing",
    "decode",
    "dispatch",
    "load",
    "probe",
    "queue_up",
    "time_plans",
]

"""The decoder: from a list of genes to their times. `rule.py` is the one statement of timing."""

from pcsched.decoder import plans, queues
from pcsched.decoder.plans import Probed, Times, Timing, decode, dispatch, load, probe, time_plans
from pcsched.decoder.queues import Queued, queue_up

KERNELS = (*plans.KERNELS, *queues.KERNELS)

__all__ = [
    "KERNELS",
    "Probed",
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

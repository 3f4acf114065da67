"""The most memory that this process has held, and the state of the memory that it will take."""

import os
import subprocess
import sys


def peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def warm_memory() -> None:
    """If EDG_WARM is set, let another process write to 1.6 GB and free them.

    The host of a virtual machine may take back free memory, whose next use then costs many times what it would on
    a real one. That depends on what ran before, and not on the program that is timed.
    """
    if os.environ.get("EDG_WARM"):
        subprocess.run([sys.executable, "-c", "import numpy; numpy.ones(200_000_000)"], check=True)

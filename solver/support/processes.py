"""Work in a process of its own, for libraries that hold the GIL, crash, or take long to load."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def start_python(
    module: str, function: str, *arguments: str, settings: Mapping[str, str] | None = None, **options: Any
) -> subprocess.Popen[bytes]:
    """Call a function with this process's packages and no console. `options` are those of `Popen`."""
    paths = os.pathsep.join(map(str, filter(None, [*sys.path, Path(__file__).parents[2]])))
    quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {module} import {function}; {function}()", *arguments],
        env={**os.environ, "PYTHONPATH": paths, **(settings or {})},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        **(quiet | options),
    )

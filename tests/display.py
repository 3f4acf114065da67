"""A virtual screen for the tests' windows."""

import os
import shutil
import subprocess
import sys

# The shell ends Xvfb when its input closes, which is after Qt has let go of the display, and also after a crash.
_SERVER = "Xvfb -displayfd 1 -screen 0 1920x1200x24 -noreset -nolisten tcp 2>/dev/null & exec >&-; read _; kill $!"


def start_virtual_display():
    """On Linux with Xvfb, give this process a screen of its own: windows of parallel tests would steal the focus."""
    if sys.platform != "linux" or not shutil.which("Xvfb"):
        return None
    lifeline, _ = os.pipe()
    server = subprocess.Popen(["sh", "-c", _SERVER], stdin=lifeline, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    os.close(lifeline)
    number = server.stdout.readline().decode().strip()
    if not number:
        raise RuntimeError("Xvfb did not start. Run it by hand to see why.")
    os.environ["DISPLAY"] = f":{number}"
    for name in ("WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "QT_SCALE_FACTOR", "XDG_SESSION_TYPE"):
        os.environ.pop(name, None)
    return server

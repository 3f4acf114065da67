"""What every layer uses: array types, errors, notes, progress, limits, threads and text files."""

from solver.support.arrays import Bools, Floats, Ints, empty_arrays, ranks, running_sums, spread_sample, stable_order
from solver.support.background import in_background
from solver.support.errors import Cancelled, InputError, kept_error, unknown
from solver.support.graph import components
from solver.support.kernels import KERNEL_ENTRIES, LANES, forcing_kernels, kernel_folder, mark_compiled, use_kernels
from solver.support.lazy import on_first_use
from solver.support.limits import MAX_CELLS, MAX_FILE_BYTES, available_memory, require_memory
from solver.support.notes import Note, Remark, remedy
from solver.support.processes import start_python
from solver.support.progress import Progress, silent
from solver.support.ragged import Ragged, spans
from solver.support.small_matrices import inverse_cholesky, transposed
from solver.support.stopwatch import Stopwatch
from solver.support.text_files import decode, file_size, first_text, is_text, read_bytes, read_text
from solver.support.threads import CORES, in_parallel, serial_blas, streamed

__all__ = [
    "CORES",
    "KERNEL_ENTRIES",
    "LANES",
    "MAX_CELLS",
    "MAX_FILE_BYTES",
    "Bools",
    "Cancelled",
    "Floats",
    "InputError",
    "Ints",
    "Note",
    "Progress",
    "Ragged",
    "Remark",
    "Stopwatch",
    "available_memory",
    "components",
    "decode",
    "empty_arrays",
    "file_size",
    "first_text",
    "forcing_kernels",
    "in_background",
    "in_parallel",
    "inverse_cholesky",
    "is_text",
    "kept_error",
    "kernel_folder",
    "mark_compiled",
    "on_first_use",
    "ranks",
    "read_bytes",
    "read_text",
    "remedy",
    "require_memory",
    "running_sums",
    "serial_blas",
    "silent",
    "spans",
    "spread_sample",
    "stable_order",
    "start_python",
    "streamed",
    "transposed",
    "unknown",
    "use_kernels",
]

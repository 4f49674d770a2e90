"""Inner loops that run as plain Python, or as machine code through Numba's public interface."""

from pcsched.compiler.kernels import Kernel, called, compiling, inlined
from pcsched.compiler.records import Bundle, FloatMatrix, IntMatrix, Record, Records

__all__ = [
    "Bundle",
    "FloatMatrix",
    "IntMatrix",
    "Kernel",
    "Record",
    "Records",
    "called",
    "compiling",
    "inlined",
]

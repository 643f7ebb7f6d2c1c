"""The families of processors for which the bundle ships compiled kernels.

numba would compile for the very model at hand, and no other could use that code.
"""

import platform

_X86_FAMILIES = {
    "x86-64-v4": ("avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"),
    "x86-64-v3": ("avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe"),
}


def families() -> list[str]:
    """Return those whose code this processor can run, the fastest first."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return ["generic"]
    from llvmlite.binding import get_host_cpu_features

    features = get_host_cpu_features()
    return [name for name, needs in _X86_FAMILIES.items() if all(map(features.get, needs))]


def variables(family: str) -> dict[str, str]:
    """Return the environment in which numba compiles for a family."""
    return {"NUMBA_CPU_NAME": family, "NUMBA_CPU_FEATURES": ""}

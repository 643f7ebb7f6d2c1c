"""Kernels for what happens behind the inverters: own use, the meter's readings and a battery."""

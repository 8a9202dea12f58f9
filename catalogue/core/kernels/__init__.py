"""What all Numba kernels share: the compiler's settings, bit tricks, vector lanes and the clock.

Start with `jit.py`. A kernel itself stands beside the module that calls it, as `*_kernel.py`.
`compiling.py` tells the command's status line what is being compiled.
"""

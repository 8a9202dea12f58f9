"""What the tests share: servers, clocks, and plain slow twins of the kernels."""

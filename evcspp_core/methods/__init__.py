"""The methods, one module each, and ``solving.solve``, which runs one."""

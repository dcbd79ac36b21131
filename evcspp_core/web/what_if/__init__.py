"""The sections of the What if page, one module each."""

"""Every change that importing the package makes to SymPy."""

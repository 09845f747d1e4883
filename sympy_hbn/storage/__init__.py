"""`dumps`, `loads` and pickles."""

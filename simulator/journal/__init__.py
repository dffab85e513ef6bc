"""The data directory: append, snapshot, recover."""

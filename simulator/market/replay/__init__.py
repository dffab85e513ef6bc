"""Replay of recorded markets: LOBSTER order files, and quote and trade files."""

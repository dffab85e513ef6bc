"""Cboe BYX, EDGX and EDGA."""

"""Joins FIX sessions to the exchange: dialects, market data and drop copy. No I/O."""

"""Nyse."""

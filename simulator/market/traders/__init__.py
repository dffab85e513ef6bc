"""Background traders."""

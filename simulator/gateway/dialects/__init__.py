"""Each port's translation between FIX messages and commands or events."""

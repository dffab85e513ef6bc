"""Orders, books and matching: commands in, events out. No FIX, no I/O, no wall clock."""

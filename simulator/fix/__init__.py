"""The FIX codec, dictionary validation and session state machine. No I/O, no trading."""

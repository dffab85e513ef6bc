"""An open-loop load generator for any FIX acceptor."""

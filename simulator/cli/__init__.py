"""The venuesim command."""

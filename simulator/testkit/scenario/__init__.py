"""Scenarios: YAML files that play a market over FIX and state what must follow."""

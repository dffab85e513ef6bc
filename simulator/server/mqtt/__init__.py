"""MQTT feeds."""

"""The only layer with sockets: FIX acceptors, the control API, MQTT and the console."""

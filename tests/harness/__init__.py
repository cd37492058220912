"""Real daemons, databases and receivers on loopback, for the service tests and the trials."""

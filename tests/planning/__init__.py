"""Plans of the real daemon, held to the referee."""

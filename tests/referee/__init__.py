"""Judges a plan from its waypoints alone. It shares no code with the planner."""

"""Measures the planner on a folder of map suites, and prints the tables of docs/benchmarks.md."""

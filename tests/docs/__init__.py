"""Holds the README and the pages in docs/ to the product."""

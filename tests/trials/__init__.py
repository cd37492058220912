"""Long trials of the service. scripts/trials runs them in full, and the tests in small."""

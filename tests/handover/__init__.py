"""Stand-ins for the programs that drive our exports. They share no code with the exporter."""

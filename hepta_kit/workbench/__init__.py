"""The jobs that need plugins: loading, importing, simulating, exporting and reporting."""

"""One analysis over many records."""

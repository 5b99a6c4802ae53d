"""Methods, from checked input to a result."""

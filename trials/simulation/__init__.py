"""Simulated records from known parameters."""

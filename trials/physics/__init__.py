"""Formulas as plain functions of arrays, in SI."""

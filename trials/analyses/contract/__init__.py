"""A speed trial against its contract: the standard evaluation, and the rational one."""

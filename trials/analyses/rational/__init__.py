"""Schmiechen's rational identification of wake, thrust deduction and resistance."""

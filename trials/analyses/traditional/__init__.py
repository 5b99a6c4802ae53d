"""The traditional route: resistance, open-water and self-propulsion tests, and the prediction."""

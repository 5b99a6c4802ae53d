"""Scale effects: Kempf's analysis of steady runs, and a ship's record against its model's."""

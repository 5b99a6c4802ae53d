"""When a swing of the shaft speed counts as quasi-steady. A rule of thumb, not a measurement."""

FEWEST_LENGTHS = 3  # that the hull runs during one swing, for its wake to keep up
LENGTH_OVER_DIAMETER = 30  # of hull and propeller, where the length is not given

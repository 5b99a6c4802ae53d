"""From a Dataset to what people read. No physics."""

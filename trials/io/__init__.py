"""Reading and writing files. No physics."""

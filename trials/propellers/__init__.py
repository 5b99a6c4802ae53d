"""One open-water interface, with series, measured tables and scaling behind it."""

"""The propeller alone: its curves, their scaling, and its selection."""

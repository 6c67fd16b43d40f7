"""One run of one command: finding and loading the spec, and taking it through its model."""

"""What the commands say about a stock of homes."""

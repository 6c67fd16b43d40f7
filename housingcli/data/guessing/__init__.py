"""For `housing init`: what kind of file this is, and which columns hold what."""

"""Survey files in, clean arrays out. Models import `sample` only."""

"""One folder a model. Commands reach them through `registry` and `protocol` alone."""

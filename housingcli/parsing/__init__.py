"""What users write, read strictly: YAML, numbers, rates, overrides and error messages."""

"""What several models share above the numerics. Only `*_report` modules write sentences."""

"""A yearly tax on the stock of homes, beside or in place of the duty on their sales."""

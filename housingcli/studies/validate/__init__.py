"""`housing validate`: what the models predict for real reforms, beside what those did."""

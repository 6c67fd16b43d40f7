"""What the text in a table means: headers, column names, numbers and the labels of bands."""

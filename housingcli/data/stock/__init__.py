"""Files of homes: a survey, a roll of parcels, or a table by band of value."""

"""Define the variables and the columns of a table, work out their values, and test them."""

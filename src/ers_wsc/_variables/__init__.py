"""Define the variables and table columns, compute their values, and filter cells by them."""

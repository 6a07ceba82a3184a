"""From files to a property: which sheet holds which table, and checking the tables together."""

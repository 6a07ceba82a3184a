"""Reading a reservations export, in any of the forms that hotel systems give it."""

"""The books: a hotel's reservations, with the versions that they have had."""

"""What guests will pay: price tests, the elasticities that they measure, and bookings restated at the usual rates.

A *level* is a rate as a multiple of the hotel's usual one. Each segment has one demand line, whose elasticity is
quoted at a level of 1, so that what was seen at one level carries over to another.
"""

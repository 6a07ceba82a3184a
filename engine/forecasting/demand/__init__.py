"""The demand still to come, estimated from the books."""

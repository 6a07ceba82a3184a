"""From dropped files to a stored property: the box, its questions, and where the files go."""

"""What surrounds every page: sign-in, navigation, the workspace and errors."""

"""Running many properties. Workers read and solve; only the coordinator touches the history."""

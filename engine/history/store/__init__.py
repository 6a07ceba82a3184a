"""The DuckDB file: transactions, stored frames, migrations and backups."""

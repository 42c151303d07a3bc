"""Stored results: Parquet files, SQL views, statistics and the report."""

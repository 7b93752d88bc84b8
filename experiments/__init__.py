"""The reproduction harness: config -> jobs -> parquet -> figures, tables and the report."""

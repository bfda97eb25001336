"""Files in and out: decoding, tables, TOML, numbers, templates and atomic output."""

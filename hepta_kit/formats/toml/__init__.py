"""TOML as such: values that know their line, and the spelling of new files."""

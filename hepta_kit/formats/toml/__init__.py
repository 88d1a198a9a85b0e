"""TOML as such: values that know their line, the spelling of new files, and edits of old ones."""

"""Reading and writing users' text, YAML, parameter and motion files."""

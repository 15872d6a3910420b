"""One thin module a command. Each registers itself, and imports the heavy parts only when it runs."""

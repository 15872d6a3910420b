"""A submission as a folder with submission.yaml."""

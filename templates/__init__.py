"""Jinja2 and Typst templates. They lay figures out and do no arithmetic."""

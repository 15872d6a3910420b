"""A submission to and from files: YAML, workbooks, SDDP, XM and CREG."""

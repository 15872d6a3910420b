"""Submissions to and from other forms: workbooks, folders, PARATEC and SDDP."""

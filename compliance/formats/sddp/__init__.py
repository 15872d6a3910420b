"""The hydro files of SDDP 16, the planning model, to and from a submission."""

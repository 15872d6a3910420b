"""Sample submissions, shipped so that a user with no clone can try the tool."""

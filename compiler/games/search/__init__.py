"""Alpha-beta search for connect-four boards that fit a machine word."""

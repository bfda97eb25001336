"""What every domain shares: Domain, Result, Options, Compiled and Simulation."""

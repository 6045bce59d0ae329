"""Result objects, input checks, the simulation runner and shared numerics."""

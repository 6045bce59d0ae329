class BoundaryWarning(UserWarning):
    """A fit ended on the edge of its parameter space, where standard errors do not apply."""

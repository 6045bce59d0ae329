"""What `reprostat predict` knows of each method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    predicts: str
    options: tuple[str, ...] = ()  # its keywords, beyond the data
    required: tuple[str, ...] = ()
    records: bool = False
    even: bool = False  # its times must be evenly spaced


METHODS = {
    "normal": Method("the next value", ("sd",)),
    "lognormal": Method("the next value", ("sd",)),
    "squared-deviation": Method("the next (Y - mean)^2", ("mean",), ("mean",)),
    "exponential": Method("the next value"),
    "weibull": Method("the next value", ("shape",), ("shape",)),
    "inverse-gaussian": Method("the next value"),
    "gamma": Method("the next value"),
    "distribution-free": Method("the next value, from order statistics"),
    "weibull-records": Method(
        "the next upper records", ("ahead", "prior", "new_sequence"), records=True
    ),
    "gumbel-records": Method("the next lower records", ("ahead", "prior", "upper"), records=True),
    "poisson": Method("the total count of the next periods", ("ahead", "prior"), even=True),
    "ou": Method("the next values of a mean-reverting series", ("ahead",), even=True),
    "arch": Method(
        "the next returns and volatilities",
        ("ahead", "method", "order", "n_resamples", "prices", "rng"),
        even=True,
    ),
}

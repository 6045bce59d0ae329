"""CPU time and error of one 95% interval for the next Weibull record, by three routes.

Run as ``python tests/benchmarks/weibull_interval.py``. Every route starts from the rainfall records
and the prior (1, 1, 2, 1), so the fit is timed too. Each figure is a median over seeded repeats;
the error is the larger of the two limits' distances from a 25-digit integral.
"""

import time

import emcee
import mpmath
import numpy as np
from scipy import optimize

from reprostat import predict_weibull_records

RECORDS = np.array([12.54, 16.93, 21.66, 22.41, 23.43, 32.76, 33.44, 37.96])
PRIOR = A, B, C, D = 1, 1, 2, 1
COUNT, LAST, LOG_SUM = len(RECORDS), RECORDS[-1], np.log(RECORDS).sum()
TAILS = (0.975, 0.025)
TARGET_MS = 5
WALKERS, STEPS, BURN_IN = 32, 1200, 200


def high_precision():
    """Equation (B.1) and the beta-prime tail, in mpmath, with no code from the library."""
    with mpmath.workdps(25):
        log_sum = mpmath.fsum(map(mpmath.log, RECORDS))

        def mass_above(value):
            def integrand(shape):
                kernel = shape ** (COUNT + C - 1) * mpmath.exp(shape * (log_sum - D))
                return kernel / (B + mpmath.mpf(value) ** shape) ** (A + COUNT)

            return mpmath.quad(integrand, [0, 1, 2, 4, 8, 40])

        total = mass_above(LAST)
        roots = [
            mpmath.findroot(lambda y, p=p: mass_above(y) / total - p, start)
            for p, start in zip(TAILS, (38, 50), strict=True)
        ]
    return np.array(roots, dtype=float)


def limits_from_draws(shape, rate):
    def excess(value, tail):
        return np.exp(-rate * (value**shape - LAST**shape)).mean() - tail

    return [optimize.brentq(excess, LAST, 200, args=(tail,), xtol=1e-6) for tail in TAILS]


def exact_route(seed):
    return np.ravel(predict_weibull_records(RECORDS, prior=PRIOR).interval())


def papers_sampler(seed):
    posterior = predict_weibull_records(RECORDS, prior=PRIOR).posterior
    return limits_from_draws(*posterior.sample(1000, rng=seed))


def log_posterior(points):
    """The density of (log shape, log rate), one row for each walker."""
    shape, rate = np.exp(points.T)
    powers = points @ [COUNT + C, COUNT + A]
    return powers + shape * (LOG_SUM - D) - rate * (B + LAST**shape)


def ensemble_sampler(seed):
    start = np.random.default_rng(seed).normal([0, -2], 0.1, (WALKERS, 2))
    state = emcee.State(start, random_state=np.random.RandomState(seed).get_state())
    sampler = emcee.EnsembleSampler(WALKERS, 2, log_posterior, vectorize=True)
    sampler.run_mcmc(state, STEPS)
    return limits_from_draws(*np.exp(sampler.get_chain(discard=BURN_IN, flat=True).T))


def measure(route, repeats, truth):
    route(0)  # imports and caches are not timed
    milliseconds, errors = [], []
    for seed in range(1, repeats + 1):
        start = time.process_time()
        limits = route(seed)
        milliseconds.append(1000 * (time.process_time() - start))
        errors.append(np.abs(limits - truth).max())
    return np.median(milliseconds), np.median(errors)


def main():
    truth = high_precision()
    print(f"mpmath: {truth[0]:.10f} to {truth[1]:.10f} inches")
    print(f"{'route':<36}{'repeats':>8}{'CPU ms':>10}{'error (inches)':>16}")
    for name, route, repeats in [
        (f"exact (target {TARGET_MS} ms)", exact_route, 101),
        ("the paper's sampler, M = 1,000", papers_sampler, 101),
        (f"emcee, {WALKERS} walkers, {STEPS:,} steps", ensemble_sampler, 7),
    ]:
        milliseconds, error = measure(route, repeats, truth)
        print(f"{name:<36}{repeats:>8}{milliseconds:>10.2f}{error:>16.1e}")


if __name__ == "__main__":
    main()

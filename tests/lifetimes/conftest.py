import itertools

import numpy as np
import pytest
from scipy import integrate, stats


@pytest.fixture
def check_law():
    """The checks that every lifetime law passes, each against quadrature of its own density."""

    def check(law, moments=2):
        probabilities = np.array([1e-9, 1e-3, 0.1, 0.5, 0.9, 0.999])
        knots = [*law.ppf(probabilities), law.isf(1e-6), law.isf(1e-12)]
        logs = np.log([law.ppf(1e-14), *knots, law.isf(1e-40)])

        def pieces(power):
            def integrand(u):
                return np.exp(law.logpdf(np.exp(u)) + (power + 1) * u)

            ends = np.array(list(itertools.pairwise(logs))).T
            return integrate.tanhsinh(integrand, *ends, rtol=1e-9).integral

        # The quadrature aims at 1e-9 and leaves out 1e-14 of the mass; 1e-6 is far above both.
        masses = pieces(0)
        assert masses.sum() == pytest.approx(1, rel=1e-6)
        np.testing.assert_allclose(masses.cumsum()[:-1], law.cdf(knots), rtol=1e-6, atol=2e-14)
        np.testing.assert_allclose(masses[::-1].cumsum()[-2::-1], law.sf(knots), rtol=1e-6)
        np.testing.assert_allclose(law.cdf(law.ppf(probabilities)), probabilities, rtol=1e-6)
        np.testing.assert_allclose(law.logsf(law.isf(1e-30)), np.log(1e-30), rtol=1e-6)
        for power in range(1, moments + 1):
            assert law.moment(power) == pytest.approx(pieces(power).sum(), rel=1e-6)
        assert stats.kstest(law.rvs(5000, random_state=1), law.cdf).pvalue > 1e-3

    return check

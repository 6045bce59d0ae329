from ._backtest import Backtest as Backtest
from ._backtest import backtest as backtest
from ._diebold_mariano import DieboldMarianoResult as DieboldMarianoResult
from ._diebold_mariano import diebold_mariano as diebold_mariano

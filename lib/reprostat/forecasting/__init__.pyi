from ._backtest import Backtest as Backtest
from ._backtest import backtest as backtest

"""The MBS/MAEA method of Yuan, Liu and Hao (2017)."""

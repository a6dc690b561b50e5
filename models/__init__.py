"""Long-run models of population and economic growth, one package for each economy."""

"""Schedule builders: from an order of activities and capacities to starts."""

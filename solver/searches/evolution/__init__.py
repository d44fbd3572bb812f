"""What the paper's two methods share."""

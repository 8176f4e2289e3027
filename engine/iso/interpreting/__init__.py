"""Words to modal state and moves, as the rules of one machine read them."""

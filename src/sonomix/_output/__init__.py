"""From an analysis to what people read. All conversion out of SI happens here, and no physics does."""

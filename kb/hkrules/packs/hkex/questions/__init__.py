"""Questions in a trader's words, routed to the topics with their facts."""

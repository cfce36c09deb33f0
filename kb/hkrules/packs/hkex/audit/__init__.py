"""The audit's profile: how a log of quotes, and a market maker's month, are judged by the topics."""

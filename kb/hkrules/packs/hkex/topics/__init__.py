"""The topics of the five texts. Each module declares those of one subject in its `TOPICS`."""

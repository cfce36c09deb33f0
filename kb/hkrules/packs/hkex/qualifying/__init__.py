"""Which sentences, in any loaded document, bear on the rules of the five texts, and what they do to them."""

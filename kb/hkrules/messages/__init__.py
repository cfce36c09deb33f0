"""What the product says to people, in English and in Chinese."""

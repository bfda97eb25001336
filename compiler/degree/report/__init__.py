"""The answer as text, as a page, as a picture and as a degree plan."""

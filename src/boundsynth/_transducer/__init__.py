"""Register transducers: the model, its stored form, and writers."""

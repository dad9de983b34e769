"""Register transducers: the model, its simulator and its stored form."""

"""The bundled data sets, and simulators that make new ones."""

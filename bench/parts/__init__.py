"""The parts of bench/run. A new module here is a new part."""

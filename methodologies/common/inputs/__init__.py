"""The parts of a project file that every methodology has, and the types they are made of."""

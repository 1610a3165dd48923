"""The Fourier-Dedekind sum, its choice of method, and its named relatives."""

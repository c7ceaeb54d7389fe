"""Makes the test vectors. It writes each field itself, and shares no code with either reader."""
